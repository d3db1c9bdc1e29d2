"""An error planted in a formula for perfect measurements fails that formula's own claim."""

import inspect

import numpy as np
import pytest

from monitored_dyson import theory
from monitored_dyson.claims.outcomes import claims_of, outcome
from monitored_dyson.claims.sections import dyson, ranked

# The section, the claim, a piece of the formula in the section's source, and its replacement.
PLANTED = {
    "67": ("schur", "schur_average_as_integral", "A ** sum(kappa) *", "A ** (sum(kappa) / 2) *"),
    "70": ("schur", "hermite_form", "1j * np.sqrt(T / 2)", "np.sqrt(T / 2)"),
    "85": ("coulomb_gas", "matrix_model", "H + T * D", "H + 1.001 * T * D"),
    "86": ("coulomb_gas", "matrix_model", "(D / n +", "(1.001 * D / n +"),
    "125": ("dyson", "dyson_determinant", " / _vandermonde(start)", ""),
    "128": ("dyson", "rescaled_resolvent", "(z / tau, 1 / tau)", "(z / tau, 1.001 / tau)"),
    "141": ("kernel", "determinantal_law", " / factorial(N) for", " for"),
    "157": ("late_entropy", "moments_as_ordered_integrals", "/ 2) * gaps,", "/ 2),"),
    "167": ("late_entropy", "domain_of_numerator", "np.sqrt(T) * (v[1:]", "T * (v[1:]"),
    "169": ("late_entropy", "numerator_as_gaussian_integral", "(d**2 + LATE", "(d**2 - LATE"),
    "172": ("late_entropy", "domain_of_denominator", "v[1:] - v[:-1]", "v[:-1] - v[1:]"),
}


def passes(claim):
    return outcome(claim, 1)["outcome"] == "pass"


@pytest.mark.parametrize(("section", "name", "right", "wrong"), PLANTED.values(), ids=PLANTED)
def test_an_error_in_a_transcription_fails_its_claim(section, name, right, wrong):
    claim = next(each for each in claims_of(section) if each.name == name)
    source = inspect.getsource(inspect.getmodule(claim.function))
    assert source.count(right) == 1
    planted = {}
    exec(source.replace(right, wrong), planted)
    assert passes(claim)
    assert not passes(planted[name])


def test_the_top_eigenvalue_must_approach_one_from_below(monkeypatch):
    def from_above(n, t):
        small = theory.late_mean_eigenvalues(n, t)[..., :-1]
        return np.concatenate([small, 1 + small.sum(axis=-1, keepdims=True)], axis=-1)

    assert passes(ranked.approach_to_purity)
    monkeypatch.setattr(ranked, "late_mean_eigenvalues", from_above)
    assert not passes(ranked.approach_to_purity)


def test_the_rescaling_is_not_held_against_itself(monkeypatch):
    # The library derives Dyson's law from the gas, so both would share such an error.
    monkeypatch.setattr(dyson, "coulomb_gas_law", lambda tau: theory.coulomb_gas_law(1.001 * tau))
    monkeypatch.setattr(dyson, "dyson_resolvent", None)
    assert not passes(dyson.rescaled_resolvent)
