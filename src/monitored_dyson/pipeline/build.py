"""One run of Snakemake: what is out of date, and what happens before and after its jobs."""

import json
import shutil
import time
from dataclasses import asdict
from pathlib import Path

from monitored_dyson.pipeline.config import Config
from monitored_dyson.pipeline.jobs import CLAIMS_VERDICT, VERDICT, Graph
from monitored_dyson.pipeline.provenance import Freshness, Job, receipt_path
from monitored_dyson.pipeline.worker import ORDERS

FROZEN = ORDERS / "build.json"
PACKED_RULES = ("simulate", "run_claims")
PACK_SECONDS = 240
START_SECONDS = 2  # of one job


class Packs(dict[str, str]):
    """Short jobs in packs of some minutes, for a cluster: each key, and its pack's first."""

    first, seconds = "", float(PACK_SECONDS)

    def add(self, job: Job) -> None:
        if job.rule in PACKED_RULES and job.seconds < PACK_SECONDS / 2 and job.key not in self:
            if self.seconds >= PACK_SECONDS:
                self.first, self.seconds = job.key, 0
            self[job.key] = self.first
            self.seconds += job.seconds + START_SECONDS


def begin(graph: Graph, jobs: list[Job], packs: Packs) -> None:
    """Write down the jobs that will run, and the config that a cluster's nodes will use."""
    shutil.rmtree(ORDERS, ignore_errors=True)
    ORDERS.mkdir(parents=True, exist_ok=True)
    FROZEN.write_text(json.dumps([graph.config, packs]))
    for job in jobs:
        (ORDERS / f"{job.key}.json").write_text(json.dumps(asdict(job)))
    # Snakemake rejects an output that is older than an input, as in a copy from a fast clock.
    for path in {Path(path) for job in jobs for path in job.inputs}:
        if path.exists() and path.stat().st_mtime > time.time():
            path.touch()
    # A verdict must not outlive any of the results that it speaks of.
    redone = {job.key for job in jobs}
    for verdict in (VERDICT, CLAIMS_VERDICT):
        if any(job.key in redone for job in graph.behind([verdict])):
            Path(verdict).unlink(missing_ok=True)
            receipt_path(verdict).unlink(missing_ok=True)


def frozen() -> tuple[Config, Packs]:
    """The config and the packs of the build that is running."""
    config, packs = json.loads(FROZEN.read_bytes())
    return config, Packs(packs)


def first_fault(graph: Graph, jobs: list[Job]) -> str | None:
    """The first file of these jobs that is not current, and why."""
    freshness = Freshness(graph.makers)
    faults = (f"{job.outputs[0]} ({why})" for job in jobs if (why := freshness.reason(job)))
    return next(faults, None)


def summary(jobs: list[Job]) -> str:
    """What passed, and where to look."""
    files = {path for job in jobs for path in job.outputs}
    verdicts = [path for path in (VERDICT, CLAIMS_VERDICT) if path in files]
    lines = Path(verdicts[0]).read_text("utf-8").splitlines() if verdicts else []
    for title, suffixes in [("Figures", (".png",)), ("Tables", (".csv", ".md"))]:
        if folders := sorted(
            {f"{Path(path).parent}/" for path in files if path.endswith(suffixes)}
        ):
            lines.append(f"{title}: {', '.join(folders)}")
    return "\n".join(lines)
