"""An error in any series of points that a figure draws fails one of that figure's checks.

The tables are the committed ones, so the statistics are those of the default config.
"""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from monitored_dyson.experiments.experiment import part
from monitored_dyson.pipeline.config.loading import FIGURES, load_config, setups
from monitored_dyson.shards import Shard, Shards

from helpers import ROOT, SMALL, checks_of

# The columns that tell a figure's series apart. A further figure of your own needs no entry.
SERIES = {
    "fig1": ["x"],
    "fig2": ["tau", "n"],
    "fig3": ["alpha"],
    "purification": ["average", "n"],
    "qubit": ["series", "x", "time"],
    "finite_n": ["series", "n"],
    "real": ["n", "beta", "method"],
    "rare_events": ["alpha"],
    "large_n": ["series", "n", "time"],
}
# Each column that is plotted, with a query for its rows
PLOTTED = [(name, "simulated", "stderr >= 0") for name in SERIES] + [
    ("fig2", "integrated", "integrated_stderr >= 0"),
    ("purification", "simulated_deficit", "average == 'born'"),
    ("finite_n", "minus_log_n", "series == 'relaxation'"),
]
DEFAULT = setups(load_config([ROOT / "config.yaml"]))
sample = cache(Shard.sample)


def committed(name):
    table = pd.read_csv(ROOT / f"results/tables/{name}.csv")
    if "series" in table:  # a density is one series at each time, and an entropy runs over them
        table["time"] = table["t"].where(table["series"] != "entropy", 0)
    return table


def fails(name, table):
    setup = DEFAULT[name]
    ensembles = {key: Shards(shards, sample) for key, shards in setup.shards.items()}
    checks = part(name, "analysis").check_points(setup.settings, ensembles, table)
    return any(check.verdict == "FAIL" for check in checks)


def scaled(table, rows, column, factor):
    planted = table.copy()
    planted.loc[rows.index, column] *= factor
    return planted


@pytest.mark.parametrize(("name", "column", "query"), PLOTTED)
@pytest.mark.slow
def test_five_percent_or_nonsense_in_any_series_is_caught(name, column, query):
    table = committed(name)
    assert not fails(name, table)
    missed = []
    for series, rows in table.query(query).groupby(SERIES[name]):
        if series[0] == "variance":
            continue  # the next test has these
        for factor in (0.95, 1.05, 0, -1, np.nan):
            if not fails(name, scaled(table, rows, column, factor)):
                missed.append((series, factor))
    assert missed == []


@pytest.mark.parametrize(
    ("name", "column", "stderr", "query"),
    [
        ("large_n", "simulated", "stderr", "series == 'variance'"),
        ("rare_events", "plain", "plain_stderr", "alpha < alpha.max()"),
    ],
)
@pytest.mark.slow
def test_noisier_series_are_held_as_tightly_as_their_statistics_allow(name, column, stderr, query):
    """Their best points have standard errors of 0.7% to 3%, so 5% is too near chance."""
    table = committed(name)
    for _, rows in table.query(query).groupby(SERIES[name]):
        error = 10 * (rows[stderr] / rows[column]).min()
        assert error > 0.05
        assert fails(name, scaled(table, rows, column, 1 + error))
        assert fails(name, scaled(table, rows, column, 1 - error))


@pytest.mark.parametrize("bins", [-1, 1])
def test_a_shift_of_figure_1_by_one_bin_is_caught(bins):
    table = committed("fig1")
    for _, rows in table.groupby("x"):
        shifted = table.copy()
        shifted.loc[rows.index, "simulated"] = rows["simulated"].shift(bins, fill_value=0)
        assert fails("fig1", shifted)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("purification", {"n": [2, 3], "gamma_t": [0.1, 3, 8], "ntraj": 300}),
        ("rare_events", {"n": 4, "gamma_t": [1, 50]}),
    ],
)
@pytest.mark.slow
def test_a_sample_that_misses_a_whole_mean_is_no_false_alarm(name, changes):
    setup = setups(load_config([ROOT / "config.yaml", SMALL], {name: changes}))[name]
    checks = checks_of(setup, sample)
    assert "FAIL" not in set(checks["verdict"])


def test_a_plain_mean_that_does_not_fall_short_is_caught():
    table = committed("rare_events")
    assert fails(
        "rare_events", table.assign(plain=table["simulated"], plain_stderr=table["stderr"])
    )


@pytest.mark.parametrize("name", [name for name in FIGURES if name in SERIES])
@pytest.mark.slow
def test_the_build_runs_these_checks(name):
    setup = setups(load_config([ROOT / "config.yaml", SMALL]))[name]
    table = setup.tabulate(setup.predict(), sample)
    ensembles = {key: Shards(shards, sample) for key, shards in setup.shards.items()}
    plotted = [
        c.check for c in part(name, "analysis").check_points(setup.settings, ensembles, table)
    ]
    assert plotted
    assert np.isin(plotted, checks_of(setup, sample)["check"]).all()
