"""An error planted in a formula for perfect measurements fails that formula's own claim.

Each wrong variant takes the right function, and then that function's arguments.
"""

from functools import partial
from inspect import getmodule
from math import factorial

import numpy as np
import pytest

from monitored_dyson import theory
from monitored_dyson.claims.outcomes import outcome
from monitored_dyson.claims.sections import coulomb_gas, dyson, kernel, late_entropy, ranked, schur


def real_argument(right, h):
    return right(h / 1j)


def wider_diagonal(right, H, D, T):
    return right(H, 1.001 * D, T)


def not_divided_by_start(right, x, start, time):
    return right(x, start, time) * dyson._vandermonde(start)


def later_time(right, z, tau):
    return dyson._iterated_resolvent(z / tau, 1.001 / tau) / tau


def no_factorial(right, w):
    return right(w) * factorial(len(w))


def sinh_alone(right, gaps, T):
    return right(gaps, T) / gaps


def no_root(right, v, T):
    return right(v, T**2)


def minus_the_linear_term(right, d, T):
    return right(-d, T)


def opposite_sign(right, v, T):
    return -right(v, T)


# For each equation: its claim, the function of that section that has it, and a wrong variant.
PLANTED = {
    "70": (schur.hermite_form, "_hermite_polynomials", real_argument),
    "85": (coulomb_gas.matrix_model, "_W_of_eq85", wider_diagonal),
    "86": (coulomb_gas.matrix_model, "_W_of_eq86", wider_diagonal),
    "125": (dyson.dyson_determinant, "_karlin_mcgregor", not_divided_by_start),
    "128": (dyson.rescaled_resolvent, "_resolvent_of_exponents", later_time),
    "141": (kernel.determinantal_law, "_joint_law_from_kernel", no_factorial),
    "157": (late_entropy.moments_as_ordered_integrals, "_repulsion", sinh_alone),
    "167": (late_entropy.domain_of_numerator, "_max_drops", no_root),
    "169": (late_entropy.numerator_as_gaussian_integral, "_top_pair_factor", minus_the_linear_term),
    "172": (late_entropy.domain_of_denominator, "_max_drops", opposite_sign),
}


def passes(claim):
    return outcome(claim, 1)["outcome"] == "pass"


@pytest.mark.parametrize(("claim", "name", "wrong"), PLANTED.values(), ids=PLANTED)
def test_an_error_in_a_transcription_fails_its_claim(monkeypatch, claim, name, wrong):
    section = getmodule(claim.function)
    assert passes(claim)
    monkeypatch.setattr(section, name, partial(wrong, getattr(section, name)))
    assert not passes(claim)


def test_half_the_power_of_the_prefactor_fails_equation_67(monkeypatch):
    assert passes(schur.schur_average_as_integral)
    monkeypatch.setattr(schur, "A", np.sqrt(schur.A))
    assert not passes(schur.schur_average_as_integral)


def test_the_top_eigenvalue_must_approach_one_from_below(monkeypatch):
    right = theory.late_mean_eigenvalues

    def from_above(n, t):
        small = right(n, t)[..., :-1]
        return np.concatenate([small, 1 + small.sum(axis=-1, keepdims=True)], axis=-1)

    assert passes(ranked.approach_to_purity)
    monkeypatch.setattr("monitored_dyson.theory.ranked.late_mean_eigenvalues", from_above)
    assert not passes(ranked.approach_to_purity)


def test_the_rescaling_is_not_compared_with_itself(monkeypatch):
    # The library derives Dyson's law from the gas, so both would share such an error.
    monkeypatch.setattr(dyson, "coulomb_gas_law", lambda tau: theory.coulomb_gas_law(1.001 * tau))
    monkeypatch.setattr(dyson, "dyson_resolvent", None)
    assert not passes(dyson.rescaled_resolvent)
