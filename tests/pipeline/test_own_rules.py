"""A user's own rules behave as in any workflow. The examples are those of docs/workflow.md."""

import os
import re
import shutil
import sys
import venv

import pandas as pd
import pytest

from helpers import ROOT, contents, copy_project, execute

pytestmark = pytest.mark.slow

MANUAL = (ROOT / "docs/workflow.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"```(?:yaml|python)\n(.*?)```", MANUAL, re.S)
CONFIG, RULE, POSTER, MODULE = (
    next(block for block in BLOCKS if block.startswith(start))
    for start in ("studies:", "rule first_rows", "use rule plot", "module dyson")
)
OWN = """
rule scripted:
    input: "results/studies/s.parquet"
    output: "figures/mine.png"
    script: "mine.py"

rule killed:
    output: "half.txt"
    shell: "echo half > {output}; [ -e spare ] || sh kill.sh $PPID; echo whole > {output}"
"""
# Snakemake starts a job first, and then marks its output as incomplete. The kill waits for that.
KILL = """
for second in $(seq 60); do
    grep -rq . .snakemake/incomplete && break
    sleep 1
done
kill -9 "$1"
"""
SCRIPT = "import json; json.dump([1, snakemake.config], open(snakemake.output[0], 'w'))"
SVG = "poster/studies/s.svg"


def snakemake(folder, *arguments, succeeds=True, python=sys.executable):
    return execute([python, "-m", "snakemake", *arguments, "-c2"], folder, succeeds)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("habits"))
    for name, text in [("config.yaml", CONFIG), ("Snakefile", RULE + POSTER + OWN)]:
        with (folder / name).open("a") as file:
            file.write(text)
    (folder / "mine.py").write_text(SCRIPT)
    snakemake(folder, "first_rows", "scripted", "studies", SVG)
    return folder


@pytest.fixture
def folder(built, tmp_path):
    return shutil.copytree(built, tmp_path / "copy")


def test_own_rules_run_and_see_the_validated_config(built):
    assert len((built / "results/first_rows.csv").read_text().splitlines()) == 2
    assert '"n": [3], "times": [0.5, 1.0]' in (built / "figures/mine.png").read_text()
    assert "<svg" in (built / SVG).read_text()


def test_own_rules_rerun_for_snakemakes_reasons(folder):
    edit(folder / "config.yaml", "rows: 2", "rows: 3")
    edit(folder / "mine.py", "[1,", "[2,")
    assert "Nothing to be" in snakemake(
        folder, "first_rows", "scripted", "--rerun-triggers", "mtime"
    )
    output = snakemake(folder, "first_rows", "scripted")
    assert "Params have changed" in output
    assert "Code has changed" in output
    assert len((folder / "results/first_rows.csv").read_text().splitlines()) == 3
    assert (folder / "figures/mine.png").read_text().startswith("[2,")

    edit(folder / "Snakefile", "head -n", "tail -n")
    snakemake(folder, "first_rows", "--touch")
    assert "Nothing to be done" in snakemake(folder, "first_rows")


def test_our_rules_can_be_edited_like_any_other(folder):
    rules = folder / "workflow/rules/figures.smk"
    added = {
        "input": '"mine.py", "results/first_rows.csv",',
        "params": 'title="{name}", stem=lambda w, input, output: output.png[:-4], place=Path("a"),',
    }
    before, rule = rules.read_text().split("rule plot:")
    for directive, items in added.items():
        rule, count = re.subn(rf"\n +{directive}:", rf"\g<0>\n        {items}", rule, count=1)
        assert count == 1
    rules.write_text(f"{before}rule plot:{rule}")
    assert "2 of 2 steps" in snakemake(folder, "studies")
    assert "Nothing to be done" in snakemake(folder, "studies")


API = """
from pathlib import Path
from snakemake.api import SnakemakeApi
from snakemake.settings.types import DAGSettings, ResourceSettings
for _ in range(2):
    with SnakemakeApi() as api:
        workflow = api.workflow(ResourceSettings(cores=1), snakefile=Path("Snakefile"))
        workflow.dag(DAGSettings(targets=["studies"])).execute_workflow()
    with open("src/monitored_dyson/experiments/study/plot.py", "a") as file:
        file.write("# edited\\n")
"""


def test_two_builds_run_one_after_the_other_in_one_process(folder):
    (folder / "figures/studies/s.png").unlink()
    assert execute([sys.executable, "-c", API], folder).count("Figures:") == 2


def test_the_last_lines_name_what_was_written_and_what_is_not_trusted(built, tmp_path):
    study = "studies={late: {n: 2, times: [0.1, 30]}}"
    table = "results/studies/late.csv"
    output = snakemake(built, table, "--directory", tmp_path, "--config", study)
    assert f"Tables: {tmp_path.resolve()}/results/studies/" in output
    assert "Figures:" not in output
    assert f"1 of the 2 rows of {tmp_path.resolve()}/{table} are not trusted" in output


def test_a_killed_rule_of_ones_own_runs_again(folder):
    (folder / "kill.sh").write_text(KILL)
    snakemake(folder, "killed", succeeds=False)
    (folder / "half.txt").write_text("half")
    (folder / "spare").touch()
    snakemake(folder, "killed")
    assert (folder / "half.txt").read_text() == "whole\n"


def test_a_dry_run_shows_files_and_reasons(folder):
    edit(folder / "config.yaml", "times: [0.5, 1], ntraj: 200}", "times: [0.5, 2], ntraj: 200}")
    output = snakemake(folder, "studies", "-n", "-p")
    assert "Out of date: results/predictions/studies/s.parquet (other parameters)" in output
    assert "output: figures/studies/s.png, figures/studies/s.pdf" in output
    assert "reason: Missing output files: results/ensembles/" in output
    assert "forced" not in output.lower()


def test_a_late_directive_is_not_ignored(folder):
    (folder / "late.yaml").write_text("seed: 77")
    with (folder / "Snakefile").open("a") as file:
        file.write('configfile: "late.yaml"')
    assert "must stand above our rules" in snakemake(folder, "studies", succeeds=False)


def test_a_derived_rule_follows_the_code(folder):
    shutil.rmtree(folder / "figures")
    edit(folder / "src/monitored_dyson/experiments/study/plot.py", "height=3.6", "height=5")
    snakemake(folder, SVG)
    assert 'height="360pt"' in (folder / SVG).read_text()


def test_a_module_with_a_config_a_prefix_and_an_awkward_interpreter(built, tmp_path):
    environment = tmp_path / "l'environnement d'été"
    venv.create(environment, symlinks=True)
    (libraries,) = environment.glob("lib/*/site-packages")
    (libraries / "outer.pth").write_text(
        "\n".join(path for path in sys.path if "-packages" in path)
    )
    python = environment / "bin/python"

    (tmp_path / "Snakefile").write_text(MODULE.replace("monitored-dyson", str(built)))
    snakemake(tmp_path, "dyson_studies", python=python)
    table = pd.read_parquet(tmp_path / "dyson/results/studies/s.parquet")
    assert (tmp_path / table["ensemble"][0] / "0-200.parquet").exists()
    before = contents(tmp_path, "dyson/figures/*/*")
    (tmp_path / "dyson/figures/studies/s.png").write_text("damaged")
    assert "1 of 2 steps" in snakemake(tmp_path, "dyson_studies", python=python)
    assert contents(tmp_path, "dyson/figures/*/*") == before


@pytest.mark.parametrize(
    ("use", "target"),
    [
        ("use rule * from dyson", "studies"),
        ("use rule predict from dyson as theory", "results/predictions/studies/s.parquet"),
    ],
)
def test_a_module_without_a_config_takes_the_folders(use, target, built, tmp_path):
    (tmp_path / "config.yaml").write_text(CONFIG + "samples: [a, b]")
    (tmp_path / "Snakefile").write_text(f"module dyson:\n  snakefile: '{built}/Snakefile'\n{use}")
    assert "output: results/predictions/studies/s.parquet" in snakemake(tmp_path, target, "-n")


HOOKS = """
onstart:
    from monitored_dyson.pipeline.freshness import folder as lock
    print("my start, with", len(lock._held), "lock")
onsuccess:
    print("my success")
onerror:
    print("my error")
"""
MEDDLING = """
rule meddles:
    input: "results/studies/s.csv"
    shell: "echo 'seed: 5' > changed.yaml"
rule breaks:
    input: "results/studies/s.csv"
    shell: "false"
"""


@pytest.mark.parametrize("where", ["above", "below"])
def test_own_hooks_run_and_so_do_ours(folder, where):
    snakefile = folder / "Snakefile"
    ours = snakefile.read_text() + MEDDLING
    snakefile.write_text(HOOKS + ours if where == "above" else ours + HOOKS)
    (folder / "figures/studies/s.png").unlink()
    output = snakemake(folder, "studies")
    assert output.count("my start, with 1 lock") == output.count("my success") == 1
    assert "Figures: figures/studies/" in output
    assert "my error" in snakemake(folder, "breaks", succeeds=False)

    (folder / "changed.yaml").write_text("seed: 1")
    output = snakemake(folder, "meddles", "--configfile", "changed.yaml", succeeds=False)
    assert "The config was edited during the build" in output


CHECKPOINT = """
checkpoint choose:
    input: "results/predictions/rare_events.parquet"
    output: "choice.txt"
    shell: "echo s > {output}"

def chosen(wildcards):
    return f"results/studies/{open(checkpoints.choose.get().output[0]).read().strip()}.csv"

rule behind:
    input: chosen
"""


def test_a_stale_result_behind_a_checkpoint_is_rebuilt(folder):
    with (folder / "Snakefile").open("a") as file:
        file.write(CHECKPOINT)
    snakemake(folder, "behind")
    edit(folder / "config.yaml", "times: [0.5, 1], ntraj: 200}", "times: [0.5, 1], ntraj: 100}")
    before = (folder / "results/studies/s.csv").read_text()
    snakemake(folder, "behind", "--rerun-triggers", "mtime")
    assert (folder / "results/studies/s.csv").read_text() != before


def test_a_stale_result_that_is_a_link_is_rebuilt_and_its_source_is_kept(built, folder):
    edit(folder / "src/monitored_dyson/experiments/study/analysis.py", "mean.value[i]", "0 * i")
    shutil.rmtree(folder / "results")
    snakemake(folder, "results/studies/s.csv", "-n")
    before = contents(built, "results/**/s.*")
    shutil.copytree(built / "results", folder / "results", copy_function=os.symlink)
    snakemake(folder, "results/studies/s.csv", "--rerun-triggers", "mtime")
    assert (pd.read_csv(folder / "results/studies/s.csv")["entropy"] == 0).all()
    assert contents(built, "results/**/s.*") == before


def test_temporary_shards_are_refused_before_the_first_job(folder):
    assert "cannot be temporary" in snakemake(folder, "studies", "--all-temp", succeeds=False)
    output = '"results/ensembles/{name}.parquet"'
    edit(folder / "workflow/rules/figures.smk", output, f"temp({output})")
    assert "To save disk space" in snakemake(folder, "studies", succeeds=False)
    assert list(folder.glob("results/ensembles/*/*.parquet"))
