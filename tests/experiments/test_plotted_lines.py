"""An error in any line of theory that a figure draws fails one of that figure's checks."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from monitored_dyson import theory
from monitored_dyson.pipeline.in_memory import setup_of
from monitored_dyson.theory.finite_size import entropy_coefficient

from planted_lines import (
    FIVE_PERCENT,
    IN_THE_EXPONENT,
    default_data,
    missed,
    missed_kinks,
    verdicts,
)

pytestmark = pytest.mark.slow

# The figure, a query for the rows, the columns that tell its lines apart, and the plotted column
LINES = [
    ("fig1", "series == 'curve'", "x", "density"),
    ("fig1", "series == 'curve'", "x", "left"),
    ("fig2", "series == 'curve'", ["tau", "n"], "density"),
    ("fig2", "series == 'curve'", ["tau", "n"], "left"),
    ("fig2", "series == 'curve' and n == inf", "tau", "edge"),
    ("fig3", "alpha > 0", "alpha", "exact"),
    ("purification", "series == 'curve'", ["average", "n"], "exact"),
    ("purification", "series == 'curve' and average == 'born'", "n", "deficit"),
    ("purification", "series == 'universal'", "series", "exact"),
    ("purification", "series == '102'", "series", "deficit"),
    ("qubit", "series == 'entropy curve' and t < inf", "x", "exact"),
    ("qubit", "series == 'entropy curve' and t == inf and x > 0", "x", "exact"),
    ("qubit", "series in ['omega curve', 'radius curve']", ["x", "t"], "exact"),
    ("finite_n", "series == 'curve'", "n", "exact"),
    ("finite_n", "series == 'relaxation curve'", "n", "exact_minus_log_n"),
    ("finite_n", "series == 'relaxation curve'", "x", "eq39"),
    ("finite_n", "series == 'convergence'", "x", "exact_excess"),
    ("real", "n > 0", ["n", "beta"], "exact"),
    ("large_n", "series == 'density'", ["n", "t"], "exact"),
    ("large_n", "series == 'variance curve'", "series", "exact"),
    ("large_n", "series != 'density' and n == inf", "series", "exact"),
]
ASYMPTOTES = [
    ("fig3", "alpha < 10", "alpha", "slope"),
    ("purification", "series in ['106', '111']", "series", "exact"),
    ("purification", "series == '104 small'", "series", "deficit"),
    ("purification", "series == '104 large' and deficit > 0", "series", "deficit"),
    ("finite_n", "series == 'eq40' and exact > 0", "series", "exact"),
    ("finite_n", "series == 'convergence'", "x", "leading_excess"),
]


@pytest.mark.parametrize(("name", "query", "by", "column"), LINES)
def test_five_percent_in_any_line_is_caught(name, query, by, column):
    errors = dict(FIVE_PERCENT)
    if column == "left":  # an abscissa is never missing
        del errors["missing"]
    assert missed(name, query, by, column, errors) == []


@pytest.mark.parametrize(("name", "query", "by", "column"), ASYMPTOTES)
def test_five_percent_in_an_asymptote_or_in_its_exponent_is_caught(name, query, by, column):
    assert missed(name, query, by, column, FIVE_PERCENT | IN_THE_EXPONENT) == []


# Levels and abscissae have no inner points that could kink.
CURVES = [
    (name, query, by, column)
    for name, query, by, column in LINES + ASYMPTOTES
    if column not in ("left", "edge", "eq39") and not re.search(r"t == inf|!= 'density'", query)
]


@pytest.mark.parametrize(("name", "query", "by", "column"), CURVES)
def test_a_kink_in_any_curve_is_caught(name, query, by, column):
    is_density = column == "density" or bool(re.search("omega|density", query))
    assert missed_kinks(name, query, by, column, is_density) == []


@pytest.mark.parametrize(("name", "by"), [("fig3", "alpha"), ("real", ["n", "beta"])])
def test_five_percent_between_the_simulated_times_alone_is_caught(name, by):
    simulated = list(default_data(name)[0].gamma_t)
    assert missed(name, f"gamma_t not in {simulated}", by, "exact") == []


def test_figure_2s_limit_at_another_time_is_caught():
    prediction = default_data("fig2")[2].copy()
    rows = prediction.query("n == inf and tau == 10").index
    other = setup_of("fig2", {"n": 2, "tau": 10.5, "crossover_tau": 10.5}).predict()
    columns = ["edge", "left", "density"]
    prediction.loc[rows, columns] = other.query("n == inf")[columns].to_numpy()
    assert "FAIL" in verdicts("fig2", prediction)


def test_the_next_terms_of_the_asymptotes():
    tau = 1e-3
    deficit = -theory.coulomb_gas_entropy(tau)
    assert_allclose(deficit - tau / 2, -(tau**2) / 12, rtol=0.01)

    tau = 100
    remainder = theory.coulomb_gas_entropy_limit(tau, "large") - theory.coulomb_gas_entropy(tau)
    assert_allclose(remainder, 1 / tau, rtol=0.01)

    T = 0.02
    remainder = theory.universal_entropy(T / 4) - theory.early_universal_entropy(T / 4)
    assert_allclose(remainder, 5 / 24 * T**2, rtol=0.01)

    T = 120  # the term after this one is smaller by 2.2/T
    remainder = theory.universal_entropy(T / 4) * np.exp(T) - 1 - 1 / np.sqrt(np.pi * T)
    assert_allclose(remainder, -1 / (T * np.sqrt(np.pi * T)), rtol=0.03)

    x = 1e-4
    assert_allclose(x**2 * entropy_coefficient(x), 2.58, rtol=0.001)
