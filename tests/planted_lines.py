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


def verdicts(name, prediction):
    settings, table, _ = default_data(name)
    return {check.verdict for check in part(name, "line_checks").check(settings, table, prediction)}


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
        for error, spoil in errors.items():
            planted = prediction.copy()
            planted.loc[rows.index, column] = spoil(rows[column])
            if "FAIL" not in verdicts(name, planted):
                not_caught.append((line, error))
    return not_caught
