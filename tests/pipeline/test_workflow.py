"""The real Snakefile on a small config, in a copy of the project."""

import base64
import io
import re
import shutil
import sys
from contextlib import chdir

import pandas as pd
import pytest
import yaml

import monitored_dyson as md
from monitored_dyson.ensemble.checks import DYNAMICS, LINE, SAMPLE, THEORY
from monitored_dyson.pipeline.config.loading import load_config
from monitored_dyson.pipeline.config.yaml_text import read_yaml
from monitored_dyson.pipeline.in_memory import setup_of
from monitored_dyson.pipeline.manifest.checksums import verify

from helpers import ROOT, SMALL, contents, copy_project, execute

pytestmark = pytest.mark.slow


def snakemake(folder, *arguments, cores=2, succeeds=True):
    command = [sys.executable, "-m", "snakemake", *arguments, f"-c{cores}", "--configfile", SMALL]
    return execute(command, folder, succeeds)


def pending(folder, *arguments):
    """The first words of the jobs that a build would run."""
    output = snakemake(folder, *arguments, "-n")
    logs = re.findall(r"^ +log: logs/(\w+)(?:/(?:tables/|paper/)?(fig\d))?", output, re.M)
    return {" ".join(words).strip() for words in logs}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = copy_project(tmp_path_factory.mktemp("build") / "l'été {de} Born")
    snakemake(folder)
    return folder


@pytest.fixture
def project(built, tmp_path):
    """A finished build that a test may change."""
    return shutil.copytree(built, tmp_path / "copy")


def test_every_check_passes_and_every_table_has_its_reference(built):
    assert set(pd.read_parquet(built / "results/tables/checks.parquet")["verdict"]) == {"pass"}
    statuses = pd.read_parquet(built / "results/checksums.parquet")["status"]
    assert set(statuses) <= {"identical", "equal within round-off"}
    columns = pd.read_parquet(built / "results/tables/fig3.parquet").columns
    assert list(columns[:5]) == ["gamma_t", "alpha", "simulated", "stderr", "exact"]


def test_every_equation_has_its_verdict(built):
    equations = pd.read_parquet(built / "results/tables/equations.parquet")
    verdicts = equations.groupby("verdict")["equation"].agg(list)
    assert list(equations["equation"]) == list(range(1, 177))
    assert set(verdicts.index) == {"holds", "asymptotic", "misprint", "definition"}
    assert verdicts["misprint"] == [
        *(12, 40, 44, 47, 64, 66, 71, 83, 84, 94, 105),
        *(112, 115, 120, 125, 134, 138, 159, 168),
    ]
    errata = pd.read_parquet(built / "results/tables/errata.parquet")
    assert set(errata["printed_outcome"]) == {"fails", "typographic", "no value"}
    assert set(errata["equation"].dropna()) == {*verdicts["misprint"], 59, 92, 107, 126, 145}


def test_each_check_states_its_evidence_by_the_method_that_it_used(built):
    checks = pd.read_parquet(built / "results/tables/checks.parquet")
    assert set(checks["evidence"]) == {DYNAMICS, SAMPLE, THEORY, LINE}
    for figure, rows in checks.groupby("figure"):
        plans = setup_of(figure, read_yaml(SMALL)[figure]).plans.values()
        methods = {plan.parameters.get("method", "exact") for plan in plans}
        assert (SAMPLE in set(rows["evidence"])) == ("exact" in methods)
        assert (DYNAMICS in set(rows["evidence"])) == (methods != {"exact"})
    is_random = checks["evidence"].isin([DYNAMICS, SAMPLE])
    assert not (checks.loc[~is_random, "stderr"] > 0).any()

    page = (built / "results/checks/fig3/checks.md").read_text("utf-8")
    assert re.search("`fig3`: .*n = 4;", page)
    assert re.findall("^## (.*)", page, re.M) == [
        kind.capitalize() for kind in (DYNAMICS, SAMPLE, THEORY, LINE)
    ]


def test_report_has_every_figure_and_table(built, tmp_path):
    snakemake(built, "--report", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for path in [*built.glob("figures/**/*.png"), *built.glob("results/html/**/*.html")]:
        assert path.name in page
    assert "The stationary density of the rescaled eigenvalues" in page
    (first_page,) = re.findall("var workflow_desc = .*", page)
    assert re.search(r"Verdict: nothing failed.*Checks: \d+ pass.*Config.*seed: 7", first_page)
    assert first_page.count("data:image/png") == 3
    errata = (built / "results/html/tables/errata.html").read_text(encoding="utf-8")
    assert "<math" in errata
    assert "arXiv:2401.00822" in errata
    for table in built.glob("results/html/tables/*.html"):  # a report cannot follow a link
        assert not re.search(r"href=|\]\(.*\.(md|py)", table.read_text("utf-8"))


def test_report_and_verdict_never_mix_two_configs(project):
    change = "--config", "fig3={n: 3}"
    snakemake(project, "results/predictions/fig3.parquet", *change)
    assert not (project / "results/verdict.txt").exists()
    for flags in (change, ["results/html/tables/fig3.html"]):
        output = snakemake(project, *flags, "--report", "report.html", succeeds=False)
        assert "No report was written" in output
    assert not (project / "report.html").exists()


def test_a_forced_file_removes_the_verdicts_that_rest_on_it(project):
    snakemake(project, "check_fig2")
    snakemake(project, "results/tables/fig3.csv", "--force", "--no-hooks")
    assert not (project / "results/verdict.txt").exists()
    assert (project / "results/checks/fig2/verdict.txt").exists()
    output = snakemake(project, "check_fig2", "--until", "simulate", "--config", "fig2={ntraj: 99}")
    assert not (project / "results/checks/fig2/verdict.txt").exists()
    assert "Checks:" not in output


@pytest.mark.parametrize("name", ["fig1", "fig2", "fig3", "rare_events"])
def test_a_figure_in_memory_is_the_pipelines(built, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    image = io.BytesIO()
    md.figure(name, seed=7, **read_yaml(SMALL)[name]).savefig(image, format="png")
    assert image.getvalue() == next(built.glob(f"figures/*{name}*.png")).read_bytes()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["fig1", "fig2", "fig3"])
def test_the_papers_form_is_built_and_comes_first_in_the_report(built, name):
    image = io.BytesIO()
    md.figure(name, paper=True, seed=7, **read_yaml(SMALL)[name]).savefig(image, format="png")
    assert image.getvalue() == (built / f"figures/paper/{name}.png").read_bytes()
    assert (built / f"figures/paper/{name}.pdf").exists()
    summary = (built / "results/html/summary.html").read_text("utf-8")
    assert base64.encodebytes(image.getvalue()).decode() in summary


def test_a_derived_rule_saves_the_same_bytes_each_time(project):
    with (project / "Snakefile").open("a") as file:
        file.write('use rule plot as poster with:\n  output: "p/{name}.svg", "p/{name}.eps"\n')
    snakemake(project, "p/paper/fig3.svg")
    first = contents(project, "p/paper/*")
    snakemake(project, "p/paper/fig3.svg", "--force")
    assert len(first) == 2
    assert contents(project, "p/paper/*") == first


def test_second_run_does_nothing(built):
    assert "Nothing to be done" in snakemake(built)


def test_fresh_clone_rebuilds_the_same_bytes_on_one_core(project):
    patterns = "figures/**/fig3*", "results/ensembles/rare-n4*/*", "results/*/fig3.*"
    before = contents(project, *patterns)
    for path in [*project.glob("results/**/*.parquet"), *project.glob("figures/*.pdf")]:
        path.unlink()
    shutil.rmtree(project / ".snakemake")
    assert {"simulate", "plot fig1", "plot fig2", "plot fig3", "conclude"} <= pending(project)
    snakemake(project, "fig3", cores=1)
    assert contents(project, *patterns) == before
    made = {path.parent.name.split("-x")[0] for path in project.glob("results/ensembles/*/*")}
    assert made == {"rare-n4", "spectrum-n4"}, "fig3 built more than it needs"


@pytest.mark.parametrize(
    ("module", "reruns", "spared"),
    [
        ("experiments/fig2/plot.py", {"plot fig2"}, {"simulate", "tabulate fig2", "plot fig1"}),
        ("theory/ordered.py", {"predict fig3", "plot fig3"}, {"simulate", "plot fig1"}),
        ("theory/sizes.py", {"predict fig3"}, {"simulate"}),
        (
            "pipeline/report/paper_pages.py",
            {"judge_equations"},
            {"simulate", "run_claims", "predict fig3", "tabulate fig3", "plot fig3"},
        ),
        ("dynamics/linalg.py", {"simulate", "plot fig1", "check"}, {"predict fig1"}),
        ("experiments/fig2/__init__.py", {"predict fig2", "plot fig2"}, {"simulate", "plot fig1"}),
    ],
)
def test_editing_a_module_reruns_what_uses_it(project, module, reruns, spared):
    with (project / "src/monitored_dyson" / module).open("a") as file:
        file.write("\nEDITED = True\n")
    jobs = pending(project)
    assert reruns <= jobs
    assert not spared & jobs


def test_a_changed_config_reruns_only_its_own_jobs(built):
    assert pending(built, "--config", "fig3={ntraj: 3000}") == {
        *("simulate", "tabulate fig3", "plot fig3", "compare fig3", "check", "verify"),
        *("conclude", "web_pages"),
    }


def test_one_figure_is_checked_alone(built, tmp_path):
    jobs = pending(tmp_path, "check_fig3", "-s", built / "Snakefile")
    stages = ("predict", "tabulate", "plot", "compare")
    assert jobs == {"simulate", "check_fig3", *(f"{stage} fig3" for stage in stages)}


def test_a_new_figure_is_checked_and_altered_code_is_named(project):
    """One build for both, since each is slow. A new figure is a folder and a section."""
    experiments = project / "src/monitored_dyson/experiments"
    new = shutil.copytree(experiments / "rare_events", experiments / "mine") / "__init__.py"
    new.write_text(new.read_text().replace("beyond_rare_events", "mine"))
    new.with_name("plot.py").write_text(
        "import matplotlib.pyplot as plt\n"
        "def draw(s, table, prediction):\n    return plt.subplots()[0]\n"
    )
    with (project / "config.yaml").open("a") as file:
        file.write("mine: {n: 2, gamma_t: [0.02, 6], ntraj: 1000}\n")
    with (experiments / "rare_events/analysis.py").open("a") as file:
        file.write(
            "right = tabulate\n"
            "def tabulate(*given):\n    return right(*given).eval('plain = 1.0001 * plain')\n"
        )

    output = snakemake(project, "-k", succeeds=False)
    assert (project / "results/html/summary.html").read_text("utf-8").count("<h2>Figure") == 3
    assert re.search(r"Checks: \d+ pass \(", output)
    assert "5 no reference" in output
    assert "DIFFERENT results/tables/rare_events.parquet: column plain" in output
    assert b"/Type3" not in (project / "figures/mine.pdf").read_bytes()
    assert "### mine: sample of the solution" in (project / "results/tables/checks.md").read_text(
        encoding="utf-8"
    )

    snakemake(project, "renew_checksums")
    assert "DIFFERENT results/tables/rare" in (project / "logs/renew_checksums.log").read_text()
    manifest = project / "tests/data/small.checksums.json"
    with chdir(project):
        assert verify(manifest, ["results/tables/rare_events.parquet"])["status"][0] == "identical"


def test_failed_check_fails_the_build_and_keeps_its_table(project):
    output = snakemake(project, "-k", "--config", "fig1={dt: 0.4, x: 1}", succeeds=False)
    snakemake(project, "--report", "report.html", "--config", "fig1={dt: 0.4, x: 1}")
    assert "Verdict: FAILED" in (project / "report.html").read_text(encoding="utf-8")
    assert "FAIL fig1" in output
    assert "FAIL" in (project / "results/tables/checks.md").read_text(encoding="utf-8")
    assert not (project / "results/verdict.txt").exists()
    output = snakemake(
        project, "renew_checksums", "--config", "fig1={dt: 0.4, x: 1}", succeeds=False
    )
    assert "cannot become the reference" in output
    output = snakemake(project, "check_fig1", "--config", "fig1={dt: 0.4, x: 1}", succeeds=False)
    assert "FAIL fig1" in output
    assert re.search(r"Checks: \d+ pass \(results/checks/fig3/", snakemake(project, "check_fig3"))


def test_bad_override_gets_a_message_and_no_traceback(built):
    output = snakemake(built, "--config", "fig1={ntrajs: 3}", succeeds=False)
    assert "did you mean 'ntraj'" in output
    assert "Traceback" not in output
    assert len(output.splitlines()) < 5


def test_plain_snakemake_refuses_a_repeated_flag(built):
    output = snakemake(built, "--configfile", SMALL, succeeds=False)
    assert "--configfile is given more than once" in output


def test_committed_figure_3_has_errors_under_three_percent():
    table = pd.read_csv(ROOT / "results/tables/fig3.csv")
    assert {1, 5} <= set(table["gamma_t"])
    assert (table["stderr"] <= 0.03 * table["simulated"]).all()


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


def test_rewording_passes_a_strict_build(project):
    package = project / "src/monitored_dyson"
    edit(package / "claims/sections/qubit.py", "The alternating sum is", "This sum equals")
    edit(package / "experiments/fig1/line_checks.py", "area under", "integral of")
    output = snakemake(project, "results/verdict.txt", "--config", "strict=true")
    assert "This sum equals" in (project / "results/tables/claims.md").read_text("utf-8")
    assert "DIFFERENT" not in output


def test_a_strict_check_of_one_figure_reads_its_checksums(project):
    strict = ["check_fig3", "--config", "strict=true"]
    shutil.rmtree(project / "results")
    output = snakemake(project, *strict)
    assert re.search(r"Checksums: \d+ (identical|equal)", output)
    assert [path.name for path in project.glob("results/predictions/*")] == ["fig3.parquet"]

    # This is far too small for any check to notice.
    edit(
        project / "src/monitored_dyson/experiments/fig3/prediction.py",
        "LATE_RATIO = 1.6",
        "LATE_RATIO = 1.3",
    )
    snakemake(project, "check_fig3")
    assert "DIFFERENT results/predictions/fig3" in snakemake(project, *strict, succeeds=False)


def test_what_was_not_checked_is_said_and_fails_only_a_strict_build(project):
    too_few = ["check_fig3", "--config", "fig3={ntraj: 100}"]
    output = snakemake(project, *too_few)
    assert re.search(r"None of the simulated data of fig3 .*\(needs 1000 samples\)", output)

    output = snakemake(project, *too_few, "strict=true", "checksums=typo.json", succeeds=False)
    assert "The manifest typo.json does not exist" in output
    assert "SKIPPED fig3, sampled means (needs 1000 samples)" in output
    assert "NO REFERENCE results/tables/fig3.parquet" in output
    assert "renew_checksums" in output
    assert not (project / "results/checks/fig3/verdict.txt").exists()


def test_a_dry_run_announces_a_long_build_for_its_own_target_only(project):
    long = ["-n", "--config", "fig1={n: 1000}"]
    assert re.search(r"need about [\d.]+ CPU hours", snakemake(project, "fig1", *long))
    assert "CPU" not in snakemake(project, "fig3", *long)
    slow_theory = ["-n", "--config", "fig2={n: 1000, tau: [5, 50], ntraj: 2}"]
    assert "CPU minutes" in snakemake(project, "results/predictions/fig2.parquet", *slow_theory)


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("copied", "fig3 and mine would both write figures/fig3_ranked_diffusion.png"),
        ("empty", "experiments/mine/ is taken for a figure, but it lacks EXPERIMENT"),
        ("__init__.py", "experiments/mine/ is taken for a figure, but it lacks EXPERIMENT"),
        ("settings.py", "experiments/mine/ is taken for a figure, but it lacks settings.py"),
    ],
)
def test_a_slip_in_adding_a_figure_is_named(start, message, tmp_path):
    experiments = copy_project(tmp_path) / "src/monitored_dyson/experiments"
    init = shutil.copytree(experiments / "fig3", experiments / "mine") / "__init__.py"
    if start == "empty":
        init.write_text("")
    if start.endswith(".py"):
        init.with_name(start).unlink()
    shutil.copytree(experiments / "fig3", experiments / "fig3.bak")  # which is no figure
    section = "mine={n: 3, gamma_t: 1, ntraj: 10}"
    output = snakemake(tmp_path, "fig1", "-n", "--config", section, succeeds=False)
    assert message in output
    assert "Traceback" not in output


def test_the_manuals_flags_redraw_and_redo_one_figure(built):
    assert pending(built, "fig3", "--forcerun", "plot") == {"plot fig3"}
    stages = {"simulate", "predict fig3", "tabulate fig3", "plot fig3"}
    assert pending(built, "fig3", "--forceall") == stages


def test_a_users_text_stays_text_in_the_report(project):
    flags = ["--config", "extra={note: '</script><b>x</b>'}"]
    flags += ["studies={a-_b_-c: {n: 2, times: 1, ntraj: 2}}"]
    snakemake(project, *flags)
    snakemake(project, "--report", "report.html", *flags)
    report = (project / "report.html").read_text("utf-8")
    assert "&lt;b&gt;x" in report
    assert "<b>x" not in report
    study = (project / "results/html/studies/a-_b_-c.html").read_text("utf-8")
    assert "<h1>a-_b_-c</h1>" in study


def test_a_commit_counts_as_checked_only_if_it_is_whole_and_current(project, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(project / "src"))
    config = load_config([ROOT / "config.yaml", SMALL])
    (project / "config.yaml").write_text(yaml.safe_dump(config))
    (project / "requirements.txt").write_text("matplotlib==1.0")
    (project / "figures/README.md").write_text("A file of my own")

    def check(succeeds):
        output = execute([sys.executable, ROOT / ".ci/committed.py"], project, succeeds)
        assert "Traceback" not in output
        return output

    def git(*commands):
        identity = "-c user.name=test -c user.email= -c commit.gpgsign=false"
        for command in commands:
            execute(["git", *identity.split(), *command.split()], project)

    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(project.parent))
    assert "needs git, and a repository" in check(succeeds=False)

    # As with Git LFS, a filter stores something else than the picture.
    (project / ".gitattributes").write_text("*.png filter=packed")
    git("init", "config filter.packed.clean gzip", "config filter.packed.smudge gunzip")
    (project / ".gitignore").write_text("__pycache__")
    git("add figures results/tables src workflow Snakefile config.yaml", "commit -m one")
    output = check(succeeds=True)
    assert "all 25 tables and pictures" in output
    assert "not the pinned 1.0" in output

    git("rm --cached figures/paper/fig1.png", "commit -m two")
    config["fig2"]["ntraj"] += 1
    (project / "config.yaml").write_text(yaml.safe_dump(config))
    edit(project / "src/monitored_dyson/experiments/qubit/plot.py", '"exact"', '"other"')
    output = check(succeeds=False)
    assert "paper/fig1.png: the last commit does not have it" in output
    assert "fig2.csv: the present code and config have not built it" in output
    assert "beyond_qubit.png: the present code and config have not built it" in output
    assert "config.yaml: it has changes that are not committed" in output
    assert "fig3" not in output
