"""Plant errors in the lines that a figure draws at the default config, and see which are missed."""

from functools import cache

import pandas as pd

from monitored_dyson.experiments.experiment import part
from monitored_dyson.pipeline.in_memory import setup_of

from helpers import ROOT


@cache
def default_data(name):
    """The settings, the committed table, and the prediction."""
    setup = setup_of(name, {})
    return setup.settings, pd.read_csv(ROOT / f"results/tables/{name}.csv"), setup.predict()


def line_checks(name, prediction):
    settings, table, _ = default_data(name)
    return part(name, "line_checks").check(settings, table, prediction)


def verdicts(name, prediction):
    return {check.verdict for check in line_checks(name, prediction)}


FIVE_PERCENT = {
    "5% low": lambda values: 0.95 * values,
    "5% high": lambda values: 1.05 * values,
    "missing": lambda values: values * float("nan"),
}
IN_THE_EXPONENT = {
    "exponent 5% low": lambda values: values**0.95,
    "exponent 5% high": lambda values: values**1.05,
}


def missed(name, query, by, column, errors=FIVE_PERCENT):
    """The errors that fail no check. `query` finds the rows, and `by` tells their lines apart."""
    prediction = default_data(name)[2]
    assert verdicts(name, prediction) == {"pass"}
    lines = prediction.query(query).groupby(by)
    assert len(lines) > 0
    not_caught = []
    for line, rows in lines:
        for error, change in errors.items():
            planted = prediction.copy()
            planted.loc[rows.index, column] = change(rows[column])
            if "FAIL" not in verdicts(name, planted):
                not_caught.append((line, error))
    return not_caught


def missed_kinks(name, query, by, column, is_density):
    """The kinks that fail no check: single points that are 50% off, and zigzags of 20%."""
    prediction = default_data(name)[2]
    not_caught = []
    for line, rows in prediction.query(query).groupby(by):
        inner = rows[column].iloc[1:-1]
        if is_density:
            inner = inner[inner > rows[column].max() / 10]
        # The hardest places are beside the ends, and where the line is nearest to zero.
        places = [*inner.index[[0, len(inner) // 2, -1]], inner.abs().idxmin()]
        kinks = [([place], factor) for place in places for factor in (0.5, 1.5)]
        kinks.append(([places[1]], float("nan")))
        kinks += [(inner.index[::2], 1.2), (inner.index[1::2], 0.8)]
        for points, factor in kinks:
            planted = prediction.copy()
            planted.loc[points, column] *= factor
            if not any(check.verdict == "FAIL" for check in line_checks(name, planted)):
                not_caught.append((line, points[0], factor))
    return not_caught
