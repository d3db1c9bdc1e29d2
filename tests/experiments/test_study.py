import numpy as np
import pytest
from matplotlib.colors import same_color

import monitored_dyson as md
from monitored_dyson.experiments.study.plot import draw
from monitored_dyson.experiments.study.settings import Study
from monitored_dyson.pipeline.config.loading import ConfigError, load_config, setups
from monitored_dyson.pipeline.config.yaml_text import parse_yaml
from monitored_dyson.shards import Shard

from helpers import ROOT


def study(text):
    config = load_config([ROOT / "config.yaml"], parse_yaml(f"studies:\n  s:\n    {text}", "text"))
    return setups(config)["studies/s"]


def built(text):
    setup = study(text)
    prediction = setup.predict()
    table = setup.tabulate(prediction, Shard.sample)
    return table, draw(setup.settings, table, prediction)


def test_ranges():
    keys = study("{n: {from: 2, to: 16, count: 4, log: true}, times: {from: 0, to: 1, count: 11}}")
    assert (keys.parameters["n"], keys.parameters["times"][3]) == ([2, 4, 8, 16], 0.3)


@pytest.mark.parametrize(
    "text",
    [
        "n: 2\n    times: logspace(-2, 1, 50)",
        "{n: 2, times: np.linspace(0, 1, 5)}",
        "n: 2\n    times: 0:0.1:5",
        "n: 2..8\n    times: 1",
        "{n: 2, times: [1, 2, ..., 9]}",
        "{n: 2, times: {start: 0, stop: 1, step: 0.1}}",
    ],
)
def test_other_spellings_of_a_range_get_a_hint(text):
    with pytest.raises(ConfigError, match=r"write a range as \{from:"):
        study(text)


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ("{from: 0, to: 1, count: 3, log: yes}", "above 0"),
        ("{from: 0, to: 1, count: 1e9}", "'count'"),
    ],
)
def test_a_range_that_cannot_be_is_refused(times, message):
    with pytest.raises(ConfigError, match=message):
        study(f"{{n: 2, times: {times}}}")


def test_late_means_are_flagged_in_the_table_and_the_figure():
    table, figure = built("{n: 8, times: {from: 0.04, to: 40, count: 4, log: true}, k: [2, inf]}")
    assert table["trusted"].tolist() == [True, True, True, False]
    error = abs(table["entropy_2"] - table["exact_entropy_2"]) / table["entropy_2_stderr"]
    assert (error[:3] < 5.7).all()
    assert [ax.get_xscale() for ax in figure.axes] == ["log"] * 4
    assert "not trusted" in [text.get_text() for text in figure.legends[0].get_texts()]


def test_lists_multiply_the_grid():
    table, _ = built("{n: 2, times: 1, beta: [1, 2], average: [born, unbiased], dt: [null, 1]}")
    # β = 2 is exact and takes no step, so its two values of dt are one ensemble.
    assert len(table) == table["ensemble"].nunique() == 6
    assert table["trusted"].tolist() == (table["dt"] != 1).tolist()
    error = abs(table["entropy"] - table["exact_entropy"]) / table["entropy_stderr"]
    assert np.all(error[table["trusted"]] < 5.7)


# No value is its key's default.
EVERY_KEY = {
    "n": 3,
    "times": [0.1, 0.2],
    "x": 0.5,
    "average": "unbiased",
    "beta": 1,
    "k": 2,
    "initial": [0.2, 0.3, 0.5],
    "ntraj": 40,
    "seed": 5,
    "method": "matrix",
    "dt": 0.01,
    "hamiltonian": 0.7,
}


def test_a_study_is_the_simulation_with_every_one_of_its_keys():
    assert EVERY_KEY.keys() == Study.model_fields.keys() - {"nx", "gamma_t"}
    table, _ = built(str(EVERY_KEY))
    ((shard,),) = study(str(EVERY_KEY)).shards.values()
    arguments = EVERY_KEY | {"seed": shard.arguments["seed"]}
    run = md.simulate(**{key: value for key, value in arguments.items() if key != "k"})
    np.testing.assert_allclose(table["entropy"], run.entropy().mean(axis=0), rtol=1e-12)
    np.testing.assert_allclose(table["entropy_2"], run.entropy(2).mean(axis=0), rtol=1e-12)
    np.testing.assert_allclose(table["purity"], run.purity().mean(axis=0), rtol=1e-12)


def test_a_studys_seed_replaces_the_configs():
    def entropy(config_seed, study_seed):
        layer = {"seed": config_seed, "studies": {"s": {"n": 2, "times": 1, "seed": study_seed}}}
        setup = setups(load_config([ROOT / "config.yaml"], layer))["studies/s"]
        return setup.tabulate(setup.predict(), Shard.sample)["entropy"].item()

    assert entropy(1, 5) == entropy(2, 5) == entropy(5, None) != entropy(1, None)


def test_nx_and_gamma_t_stand_for_x_and_times():
    scaled, _ = built("{n: [2, 4], nx: 2000, gamma_t: [0.0001, 0.0002], ntraj: 20}")
    plain, _ = built("{n: 4, x: 500, times: [0.0004, 0.0008], ntraj: 20}")
    assert list(scaled) == [*plain, "nx", "gamma_t"]
    assert scaled["n"].dtype == plain["n"].dtype
    assert scaled.query("n == 4")[list(plain)].reset_index(drop=True).equals(plain)


@pytest.mark.parametrize(
    ("keys", "axis", "lines"),
    [
        ("nx: [0, 2000], gamma_t: [0, 0.0001, 0.0002]", r"\gamma t", 2),
        ("x: [0, 1], gamma_t: [0.0001, 0.0002], average: [born, unbiased]", r"\gamma t", 2),
        ("nx: [2000, 3000], gamma_t: 0.0001", "nx", 1),
        ("nx: 2000, gamma_t: 0.0001", "n", 1),
        ("nx: 2000, times: [0.001, 0.002]", r"\Gamma t", 0),
        ("nx: 0.01, gamma_t: [0.0001, 0.0002]", r"\gamma t", 0),
        ("nx: 2000, gamma_t: [0.0001, 0.0002], initial: pure", r"\gamma t", 0),
    ],
)
def test_the_limit_is_plotted_where_the_theory_has_one(keys, axis, lines):
    _, figure = built(f"{{n: [2, 3], ntraj: 2, {keys}}}")
    entropy = figure.axes[0]
    solid = [line for line in entropy.lines if line.get_ls() == "-"]
    limits = [line for line in solid if same_color(line.get_color(), "black")]
    assert (entropy.get_xlabel(), len(limits)) == (f"${axis}$", lines)
    labels = [text.get_text() for text in figure.legends[0].get_texts()]
    assert (r"$n\to\infty$" in labels) == (lines > 0)


def test_the_limit_is_the_crossover_entropy():
    limit = study("{n: 2, nx: 2000, gamma_t: [0.0001, 0.0009]}").predict().query("n == inf")
    assert len(limit) > 2
    expected = md.theory.crossover_entropy(2000, limit["gamma_t"])
    np.testing.assert_allclose(limit["exact_entropy"], expected)


def test_a_pure_start_serves_every_n():
    table, _ = built("{n: [2, 5], x: 1, times: [0, 0.1], initial: pure, ntraj: 5}")
    assert table["purity"].round(9).eq(1).tolist() == [True, False, True, False]
    assert table["exact_entropy"].isna().all()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("times: 1, x: 0, nx: 1", "x and nx both set"),
        ("times: 1, gamma_t: 1", "times and gamma_t both set"),
        ("x: 1", "times is missing"),
        ("times: 1, initial: mixed", "initial: should be pure, or a list"),
        ("times: 1, initial: [a, 1]", "initial: should be a valid number"),
    ],
)
def test_keys_that_cannot_be_are_refused_with_the_cause(keys, message):
    with pytest.raises(ConfigError, match=message):
        study(f"{{n: 2, {keys}}}")
