"""The build's checks pass on the real simulator, and fail on a faulty one."""

from dataclasses import replace
from functools import cache

import pytest

from monitored_dyson.dynamics import exact, linalg, matrix, rare, sampling, spectrum
from monitored_dyson.experiments.fig1 import analysis as fig1
from monitored_dyson.pipeline.config.loading import load_config, setups
from monitored_dyson.pipeline.in_memory import setup_of
from monitored_dyson.shards import Shard

from helpers import ROOT, SMALL, checks_of

pytestmark = pytest.mark.slow


def verdicts(name, seed=0, **changes):
    config = load_config([ROOT / "config.yaml", SMALL], {name: changes, "seed": seed})
    return set(checks_of(setups(config)[name], cache(Shard.sample))["verdict"])


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", ["fig1", "fig2", "fig3"])
def test_sound_simulation_passes(name, seed):
    assert verdicts(name, seed) == {"pass"}


def test_matrix_method_passes_too():
    assert verdicts("fig1", method="matrix", ntraj=100) == {"pass"}


FAULTS = {
    "Born weight dropped": lambda model: replace(model, average="unbiased"),
    "x too large by 20%": lambda model: replace(model, x=1.2 * model.x),
    "x too small by 20%": lambda model: replace(model, x=0.8 * model.x),
    "step ten times too large": lambda model: replace(model, dt=10 * model.dt),
    "no dynamics": lambda model: replace(model, times=(0.0,) * len(model.times)),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("method", ["spectrum", "matrix"])
def test_figure_1_catches(fault, method, monkeypatch):
    sample = sampling.SAMPLERS[method]
    faulty = {method: lambda model, *rest: sample(FAULTS[fault](model), *rest)}
    monkeypatch.setattr(sampling, "SAMPLERS", faulty)
    assert "FAIL" in verdicts("fig1", method=method, ntraj=200)


@pytest.mark.parametrize("name", ["qubit", "finite_n"])
def test_extensions_catch_a_wrong_x(name, monkeypatch):
    faulty = {"spectrum": lambda m, *rest: spectrum.sample(replace(m, x=1.2 * m.x), *rest)}
    monkeypatch.setattr(sampling, "SAMPLERS", sampling.SAMPLERS | faulty)
    assert "FAIL" in verdicts(name)


def test_the_default_checks_of_large_n_catch_a_wrong_x(monkeypatch):
    """The small config has too few snapshots for this."""
    setup = setup_of("large_n", {"n": 16, "small_n": 4, "times": 0.1})
    prediction = setup.predict()

    def failures():
        load = cache(Shard.sample)
        checks = setup.check(setup.tabulate(prediction, load), prediction, load)
        return " ".join(checks.loc[checks["verdict"] == "FAIL", "check"])

    assert failures() == ""
    faulty = {"spectrum": lambda m, *rest: spectrum.sample(replace(m, x=1.1 * m.x), *rest)}
    monkeypatch.setattr(sampling, "SAMPLERS", sampling.SAMPLERS | faulty)
    assert "stationary density" in failures()


def test_one_percent_in_x_beyond_one_qubit_is_caught(monkeypatch):
    """A smaller x is the harder case: the step's bias has the other sign."""

    def sample(model, *rest):
        return spectrum.sample(replace(model, x=model.x * (0.99 if model.n > 2 else 1)), *rest)

    monkeypatch.setattr(sampling, "SAMPLERS", sampling.SAMPLERS | {"spectrum": sample})
    default = load_config([ROOT / "config.yaml"])["finite_n"]["sharp_ntraj"]
    assert "FAIL" in verdicts("finite_n", sharp_ntraj=default)


def test_complex_measurements_in_place_of_real_ones_are_caught(monkeypatch):
    faulty = {"matrix": lambda model, *rest: matrix.sample(replace(model, beta=2), *rest)}
    monkeypatch.setattr(sampling, "SAMPLERS", sampling.SAMPLERS | faulty)
    assert "FAIL" in verdicts("real")


def test_figure_1_catches_a_short_burn_in(monkeypatch):
    monkeypatch.setattr(fig1, "enough_burn_in", lambda burn_in, n, x: burn_in)
    assert "FAIL" in verdicts("fig1", burn_in=0.1, snapshots=2)


@pytest.mark.parametrize("name", ["fig1", "fig2", "fig3"])
def test_noise_too_strong_by_ten_percent_is_caught(name, monkeypatch):
    for module in (exact, spectrum, matrix, rare):
        monkeypatch.setattr(
            module, "gaussian_matrices", lambda *a: 1.1 * linalg.gaussian_matrices(*a)
        )
    assert "FAIL" in verdicts(name)


@pytest.mark.parametrize(
    ("name", "module", "weight"),
    [("fig2", exact, True), ("purification", exact, False), ("fig3", rare, False)],
)
def test_the_wrong_average_is_caught(name, module, weight, monkeypatch):
    source = exact.source
    monkeypatch.setattr(module, "source", lambda n, born: source(n, weight))
    assert "FAIL" in verdicts(name)


def fast_clock(model):
    return replace(model, times=tuple(1.1 * t for t in model.times))


@pytest.mark.parametrize(
    ("name", "fault"),
    [("fig2", fast_clock), ("fig3", fast_clock), ("fig3", FAULTS["Born weight dropped"])],
    ids=["fig2, clock 10% fast", "fig3, clock 10% fast", "fig3, Born term lost"],
)
def test_the_default_figures_2_and_3_catch_a_faulty_integrator(name, fault, monkeypatch):
    faulty = {"spectrum": lambda model, *rest: spectrum.sample(fault(model), *rest)}
    monkeypatch.setattr(sampling, "SAMPLERS", sampling.SAMPLERS | faulty)
    # The larger sizes of Figure 2 are not integrated.
    setup = setup_of(name, {"n": 10})
    checks = checks_of(setup, cache(Shard.sample))
    is_integrated = checks["check"].str.contains("integrated")
    assert set(checks.loc[is_integrated, "verdict"]) == {"FAIL"}
    assert "FAIL" not in set(checks.loc[~is_integrated, "verdict"])


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("fig2", {"n": 10, "tau": [1, 5000], "ntraj": 500}, "would take too long"),
        ("fig3", {"n": 3, "gamma_t": [0, 1, 2], "ntraj": 1000}, "no γt is above 0 and at most"),
    ],
)
def test_a_series_that_is_left_out_says_why(name, changes, reason):
    checks = checks_of(setup_of(name, changes), cache(Shard.sample))
    said = checks[checks["check"].str.contains(reason)]
    assert said["verdict"].tolist() == ["skipped"]
    assert "FAIL" not in set(checks["verdict"])
