"""After a build that succeeds, the files are those of a clean build, whatever came before."""

import json
import os
import random
import re
import shutil
import subprocess
import sys
import time

import pandas as pd
import pytest

from monitored_dyson.pipeline.freshness.code import content

from helpers import contents, copy_project, execute

pytestmark = pytest.mark.slow

STUDIES = {
    "a": "{n: 3, x: 0.5, times: [0.5, 1], ntraj: 200}",
    "b": "{n: 3, x: 0.5, times: [0.01, 0.02], ntraj: 200}",
}
PRODUCTS = "results/predictions/*/*", "results/studies/*", "figures/studies/*"
COMMAND = [sys.executable, "-m", "snakemake", "studies", "-c1", "--configfile", "mine.yaml"]


def configure(folder, study):
    (folder / "mine.yaml").write_text(f"studies: {{s: {STUDIES[study]}}}")


def files(folder, *patterns):
    return sorted(path for each in patterns for path in folder.glob(each) if path.is_file())


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folders = {study: copy_project(tmp_path_factory.mktemp(study)) for study in STUDIES}
    for study, folder in folders.items():
        configure(folder, study)
        execute(COMMAND, folder)
    return folders


@pytest.fixture
def folder(clean, tmp_path):
    return shutil.copytree(clean["a"], tmp_path / "copy")


def lose_snakemakes_records(folder, rng, other):
    shutil.rmtree(folder / ".snakemake", ignore_errors=True)


def damage_records(folder, rng, other):
    for path in files(folder, ".snakemake/metadata/**/*", "results/provenance/**/*.json"):
        if rng.random() < 0.3:
            path.write_bytes(rng.choice([b"", b"[]", b"{}", path.read_bytes()[:50]]))


def shuffle_dates(folder, rng, other):
    """An input that is dated in the future gets Snakemake's own error, and has a test below."""
    for path in files(folder, "results/**/*", "figures/**/*", "mine.yaml"):
        may_lie_ahead = path.suffix != ".parquet"
        os.utime(path, (time.time() + rng.uniform(-1e6, 1e6 * may_lie_ahead),) * 2)


def replace_an_output(folder, rng, other):
    path = rng.choice(files(other, *PRODUCTS))
    shutil.copy(path, folder / path.relative_to(other))


def replace_outputs_and_receipts(folder, rng, other):
    for part in ("results/predictions", "results/provenance/results/predictions"):
        shutil.copytree(other / part, folder / part, dirs_exist_ok=True)


def replace_the_shards(folder, rng, other):
    for path in files(folder, "results/ensembles/*/*"):
        shutil.copy(files(other, "results/ensembles/*/*")[0], path)


def truncate_an_output(folder, rng, other):
    path = rng.choice(files(folder, "results/ensembles/*/*", *PRODUCTS))
    path.write_bytes(path.read_bytes()[:100])


def delete_an_output(folder, rng, other):
    rng.choice(files(folder, "results/ensembles/*/*", *PRODUCTS)).unlink()


ACCIDENTS = [
    *(lose_snakemakes_records, damage_records, shuffle_dates, replace_an_output),
    *(replace_outputs_and_receipts, replace_the_shards, truncate_an_output, delete_an_output),
]


# TEST_ACCIDENTS=20 tries that many sequences.
@pytest.mark.parametrize("seed", range(int(os.environ.get("TEST_ACCIDENTS", 1))))
def test_edits_and_accidents_end_with_the_files_of_a_clean_build(seed, clean, folder):
    rng, study = random.Random(seed), "a"
    accidents = rng.sample(ACCIDENTS, len(ACCIDENTS))
    edits = rng.sample([True, True, False, False], 4)
    for edit, pair in zip(edits, zip(accidents[::2], accidents[1::2], strict=True), strict=True):
        study = "ab".replace(study, "") if edit else study
        configure(folder, study)
        for accident in pair:
            accident(folder, rng, clean["ab".replace(study, "")])
        execute([*COMMAND, *rng.choice([[], ["--rerun-triggers", "mtime"]])], folder)
        expected = contents(clean[study], "results/ensembles/*/*", *PRODUCTS)
        assert {path: (folder / path).read_bytes() for path in expected} == expected, pair


def dates(folder, *patterns):
    return {path: path.stat().st_mtime_ns for path in files(folder, *patterns)}


def test_a_copy_without_records_or_dates_under_a_new_version_keeps_its_shards(clean, folder):
    for accident in (lose_snakemakes_records, shuffle_dates):
        accident(folder, random.Random(1), None)
    (folder / "src/monitored_dyson/_version.py").write_text('__version__ = "99"')
    for script in files(folder, "workflow/scripts/*"):
        script.touch()
    before = dates(folder, "results/**/*", "figures/**/*")
    execute([*COMMAND, "--dry-run"], folder)
    assert dates(folder, "results/**/*", "figures/**/*") == before
    assert "rule simulate" not in execute(COMMAND, folder)
    assert dates(folder, "results/ensembles/*/*").items() <= before.items()
    assert contents(folder, "results/studies/*.csv") == contents(
        clean["a"], "results/studies/*.csv"
    )


def test_a_date_in_the_future_hides_no_stale_file_and_stays_on_a_current_one(clean, folder):
    ahead = time.time() + 600
    for path in [*files(folder, *PRODUCTS), folder / ".snakemake/audit"]:
        os.utime(path, (ahead, ahead))
    before = dates(folder, *PRODUCTS)
    assert "Nothing to be done" in execute(COMMAND, folder)
    assert dates(folder, *PRODUCTS) == before
    configure(folder, "b")
    execute([*COMMAND, "--rerun-triggers", "mtime"], folder)
    assert contents(folder, *PRODUCTS) == contents(clean["b"], *PRODUCTS)


def test_an_input_from_the_future_gets_a_clear_error(folder):
    os.utime(files(folder, "results/ensembles/*/*")[0], (time.time() + 600,) * 2)
    (folder / "results/studies/s.csv").unlink()
    assert "clock skew" in execute(COMMAND, folder, succeeds=False)


def test_a_fresh_clone_gets_one_line_and_deleted_outputs_lose_their_receipts(folder):
    execute([*COMMAND, "--delete-all-output", "--dry-run"], folder)
    assert files(folder, "results/provenance/**/*")
    clone = shutil.copytree(folder, folder.with_name("clone"))
    shutil.rmtree(clone / "results/provenance")
    output = execute([*COMMAND, "--dry-run"], clone)
    assert (output.count("no receipt"), output.count("Out of date")) == (1, 0)
    execute([*COMMAND, "--delete-all-output"], folder)
    assert not files(folder, "results/**/*")


def test_touch_cannot_make_a_stale_file_pass_for_current(clean, folder):
    shutil.copytree(
        clean["b"] / "results/ensembles", folder / "results/ensembles", dirs_exist_ok=True
    )
    configure(folder, "b")
    execute([*COMMAND, "--touch"], folder)
    assert contents(folder, *PRODUCTS) == contents(clean["a"], *PRODUCTS)
    execute([*COMMAND, "--no-hooks"], folder)
    assert contents(folder, *PRODUCTS) == contents(clean["b"], *PRODUCTS)


def test_a_job_refuses_a_stale_input_whose_rule_is_barred(folder):
    (folder / "mine.yaml").write_text(f"studies: {{s: {STUDIES['a'].replace('200', '200, k: 2')}}}")
    command = [*COMMAND, "--allowed-rules", "studies", "tabulate", "plot"]
    assert "was made for other parameters" in execute(command, folder, succeeds=False)


def test_code_counts_however_it_was_imported(folder):
    """By a lazy attribute, by a name in a string, and from a file outside the package."""
    package = folder / "src/monitored_dyson"
    (package / "hidden.py").write_text("B = 2")
    (folder / "outside.py").write_text("C = 3")
    with (package / "theory/asymptotes.py").open("a") as file:
        file.write("def late_entropy(): return 1\n")
    with (package / "experiments/study/prediction.py").open("a") as file:
        file.write(
            "import importlib, runpy, warnings\nimport monitored_dyson as md\nplain = predict\n"
            "def predict(s):\n"
            "    b = importlib.import_module('monitored_dyson.' + 'hidden').B\n"
            "    warnings.warn('this prints a line of the script', stacklevel=2)\n"
            "    c = runpy.run_path('outside.py')['C']\n"
            "    return plain(s).assign(a=md.theory.late_entropy(), b=b, c=c)\n"
        )
    path = "results/predictions/studies/s.parquet"
    command = [path if word == "studies" else word for word in COMMAND]
    execute(command, folder)
    assert "Nothing to be done" in execute(command, folder)
    for file, old, column in [
        (package / "theory/asymptotes.py", "(): return 1", "a"),
        (package / "hidden.py", "= 2", "b"),
        (folder / "outside.py", "= 3", "c"),
    ]:
        file.write_text(file.read_text().replace(old, f"{old}0"))
        assert re.search(rf"\(other code: \S*{file.name}\)", execute(command, folder))
        assert pd.read_parquet(folder / path)[column][0] == int(f"{old[-1]}0")


def test_an_edit_of_the_code_counts_though_its_date_and_size_stay(clean, folder):
    path = folder / "src/monitored_dyson/dynamics/spectrum.py"
    source = path.read_text() + "right = sample\nsample = lambda *given: right(*given) * "
    path.write_text(source + "1")
    execute(COMMAND, folder)
    before = path.stat()
    path.write_text(source + "2")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "(other code: monitored_dyson/dynamics/spectrum.py)" in execute(COMMAND, folder)
    assert contents(folder, "results/studies/*.csv") != contents(
        clean["a"], "results/studies/*.csv"
    )


def test_a_receipt_traces_a_table_to_its_parameters_code_and_inputs(clean):
    folder = clean["a"]
    receipt = json.loads((folder / "results/provenance/results/studies/s.csv.json").read_text())
    assert receipt["sha256"] == content(folder / "results/studies/s.csv")
    assert receipt["recipe"]["arguments"]["setup"]["parameters"]["times"] == [0.5, 1]
    assert "monitored_dyson/experiments/study/analysis.py" in receipt["recipe"]["code"]
    assert len(receipt["inputs"]) == 2
    assert all(content(folder / path) == found for path, found in receipt["inputs"].items())
    assert {"python", "numpy", "pandas"} <= receipt["libraries"].keys()


PATIENCE = 300  # seconds
# The job of the shard waits for the test to make its change. The prediction is ready by then.
HOLD_THE_SHARD = f"""
def write_when_told(shard, write=Shard.write):
    import os, time
    open("waiting", "w").close()
    for _ in range({PATIENCE} * 20):
        if not os.path.exists("go"):
            time.sleep(0.05)
    write(shard)
Shard.write = write_when_told
"""


def swap_the_prediction(folder, other):
    replace_outputs_and_receipts(folder, None, other)


def alter_the_prediction(folder, other):
    shutil.copytree(
        other / "results/predictions", folder / "results/predictions", dirs_exist_ok=True
    )


def edit_the_analysis(folder, other):
    with (folder / "src/monitored_dyson/experiments/study/analysis.py").open("a") as file:
        file.write("EDITED = True\n")


def edit_the_config(folder, other):
    configure(folder, "b")


def add_a_study(folder, other):
    (folder / "mine.yaml").write_text(f"studies: {{s: {STUDIES['a']}, t: {STUDIES['b']}}}")


@pytest.mark.parametrize(
    ("event", "message"),
    [
        (swap_the_prediction, "s.parquet was made for other parameters"),
        (alter_the_prediction, "s.parquet has changed since it was made"),
        (edit_the_analysis, "analysis.py was edited during the build"),
        (edit_the_config, "The config was edited during the build"),
        (add_a_study, "The config was edited during the build"),
    ],
)
def test_a_change_in_mid_build_fails_it(event, message, clean, folder):
    shutil.rmtree(folder / "results/ensembles")
    shutil.rmtree(folder / "logs")
    with (folder / "src/monitored_dyson/shards.py").open("a") as file:
        file.write(HOLD_THE_SHARD)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(COMMAND, cwd=folder, **pipes) as build:
        try:
            deadline = time.monotonic() + PATIENCE
            while not (folder / "waiting").exists():
                assert build.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.05)
            event(folder, clean["b"])
            (folder / "go").touch()
            assert message in build.communicate(timeout=PATIENCE)[0]
        finally:
            build.kill()
    assert build.returncode
    if event is edit_the_config:
        assert contents(folder, *PRODUCTS) == contents(clean["a"], *PRODUCTS)
