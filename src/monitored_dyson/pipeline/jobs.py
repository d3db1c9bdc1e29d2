"""Every job that follows from a config: what it reads, what it writes, and the code that it runs.

Snakemake deletes what a failed job wrote. So the tables of outcomes come from jobs that succeed,
and only the verdict fails.
"""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from monitored_dyson.claims.sections import SECTIONS
from monitored_dyson.pipeline.catalogue import EXTENSIONS, FIGURES, PAPER
from monitored_dyson.pipeline.checksums import find_manifest
from monitored_dyson.pipeline.code import PACKAGE, ROOT, sources
from monitored_dyson.pipeline.config import Config, setups
from monitored_dyson.pipeline.provenance import Job, code_content, code_name, content
from monitored_dyson.pipeline.setups import Setup

VERDICT = "results/verdict.txt"
CLAIMS_VERDICT = "results/claims/verdict.txt"
CLAIM_PARTS = [f"results/claims/{section}.parquet" for section in SECTIONS]
CLAIM_TABLES = [
    f"results/tables/{stem}.{suffix}"
    for stem in ("claims", "equations", "errata")
    for suffix in ("parquet", "md")
]
CHECKS = ["results/tables/checks.parquet", "results/tables/checks.md"]
CHECKSUMS = ["results/checksums.parquet", "results/checksums.md"]
PROOF_TABLES = [path for path in CHECKS + CLAIM_TABLES if path.endswith(".parquet")]

# These start and record a job. Editing one, as a new release does, changes no result.
BOOKKEEPING = {PACKAGE / f"pipeline/{name}.py" for name in ("worker", "provenance", "code")}
BOOKKEEPING.add(PACKAGE / "_version.py")


class Graph:
    """The jobs of one config, each after those that it reads, and the files of each target."""

    def __init__(self, config: Config) -> None:
        self.config, self.setups = config, setups(config)
        self.jobs: dict[tuple[str, str], Job] = {}  # by rule and name
        self.makers: dict[str, Job] = {}  # by output
        self._code: dict[tuple, dict[str, str]] = {}

        files = {name: self._add_figure(setup) for name, setup in self.setups.items()}
        self._add_claims()
        self._add_proof([path for name in FIGURES for path in files[name]])
        tables = [*PROOF_TABLES, CHECKSUMS[0], *(s.table_path for s in self.setups.values())]
        self.pages = {
            table: table.replace("results/", "results/html/", 1).removesuffix("parquet") + "html"
            for table in tables
        }
        self._add("web_pages", "", tables, self.pages.values(), {})

        studies = [path for name in self.setups if name not in FIGURES for path in files[name]]
        self.goals = {
            "all": [*self.pages.values(), *studies, VERDICT],
            **{name: files[name] for name in PAPER},
            "tables": [*CLAIM_TABLES, CLAIMS_VERDICT],
            "extensions": [path for name in EXTENSIONS for path in files[name]],
            "studies": studies,
        }

    def behind(self, paths: Iterable[str]) -> list[Job]:
        """The jobs that make these files, and all that they build on."""
        wanted, found = set(paths), []
        for job in reversed(self.jobs.values()):
            if not wanted.isdisjoint(job.outputs):
                wanted.update(job.inputs)
                found.append(job)
        return found[::-1]

    def _add_figure(self, setup: Setup) -> list[str]:
        """Returns its tables and pictures."""
        experiment, prediction = setup.experiment, [setup.prediction_path]
        table = [setup.table_path, f"results/{setup.table}.csv"]
        pictures = [f"figures/{setup.figure}.{suffix}" for suffix in ("png", "pdf")]
        theory = {"kind": setup.kind, "parameters": setup.theory_parameters}
        self._add("predict", setup.name, [], prediction, theory, [experiment.prediction])
        data = prediction + self._add_shards(setup, checks_only=False)
        self._add("tabulate", setup.table, data, table, asdict(setup), [experiment.analysis])
        data = [setup.table_path, *prediction]
        self._add("plot", setup.figure, data, pictures, asdict(setup), [experiment.plot])
        return prediction + table + pictures

    def _add_shards(self, setup: Setup, checks_only: bool) -> list[str]:
        shards = list(setup.shards(checks_only))
        for shard in shards:
            name = shard.path.removeprefix("results/ensembles/").removesuffix(".parquet")
            arguments = {"kind": shard.kind, "parameters": shard.arguments}
            self._add("simulate", name, [], [shard.path], arguments, seconds=shard.seconds)
        return [shard.path for shard in shards]

    def _add_claims(self) -> None:
        seed = {"seed": self.config["seed"]}
        for section, path in zip(SECTIONS, CLAIM_PARTS, strict=True):
            code = [PACKAGE / f"claims/sections/{section}.py"]
            self._add("run_claims", section, [], [path], {"section": section} | seed, code)
        self._add("judge_equations", "", CLAIM_PARTS, CLAIM_TABLES, seed)
        self._add("conclude_claims", "", CLAIM_TABLES, [CLAIMS_VERDICT], {})

    def _add_proof(self, figure_files: list[str]) -> None:
        figures = [self.setups[name] for name in FIGURES]
        data = [path for setup in figures for path in self._add_shards(setup, checks_only=True)]
        data += [path for setup in figures for path in self.makers[setup.table_path].inputs]
        data += [setup.table_path for setup in figures]
        arguments = {"setups": [asdict(setup) for setup in figures]}
        self._add("check", "", data, CHECKS, arguments, [s.experiment.analysis for s in figures])

        stored, name = data + CLAIM_PARTS + PROOF_TABLES, self.config["checksums"]
        manifest = find_manifest(name)
        found = manifest and content(manifest)
        solved: dict[str, tuple] = {CHECKS[0]: ("value", "expected", "tolerance")}
        for setup in figures:
            solved |= dict.fromkeys(
                [setup.prediction_path, setup.table_path], setup.experiment.solved
            )
        how = {"manifest": name, "sha256": found, "solved": solved}
        self._add("verify", "", stored, CHECKSUMS, how)
        self._add("conclude", "", CHECKS + CLAIM_TABLES + CHECKSUMS + figure_files, [VERDICT], {})
        self._add("renew_checksums", "", stored, [], {"manifest": name})

    def _add(
        self,
        rule: str,
        name: str,
        inputs: Iterable[str],
        outputs: Iterable[str],
        arguments: dict[str, Any],
        modules: Iterable[Any] = (),
        seconds: float = 3,
    ) -> None:
        """A job that runs the script of its rule's name, which reaches `modules` at run time."""
        files = (
            f"{ROOT}/workflow/scripts/{rule}.py",
            *(getattr(m, "__file__", m) for m in modules),
        )
        if files not in self._code:
            paths = sorted(
                map(code_name, sources(*(Path(f).resolve() for f in files)) - BOOKKEEPING)
            )
            self._code[files] = {path: code_content(path) or "" for path in paths}
        keys = {path: self.makers[path].key for path in inputs}
        job = Job(rule, name, arguments, self._code[files], keys, list(outputs), seconds)
        self.jobs.setdefault((rule, name), job)
        self.makers |= dict.fromkeys(job.outputs, job)
