"""An error in one term of a transcribed equation fails that equation's own claim."""

import inspect

import pytest

from monitored_dyson.claims import calculus
from monitored_dyson.claims.outcomes import outcome
from monitored_dyson.claims.sections import coulomb_gas, model, morse, perfect, qubit, stationary
from monitored_dyson.dynamics import exact
from monitored_dyson.theory import morse as library

# The claim, the function that transcribes its equation, a term of it, and the wrong term.
ERRORS = {
    "8, no Born term": (
        model.master_equation_from_ancilla,
        calculus.master_equation,
        " - 2 * np.trace(A @ rho) * rho",
        "",
    ),
    "13, x": (qubit.qubit_fokker_planck, qubit._change, "o[0], x)", "o[0], 1.001 * x)"),
    "29, noise": (stationary.common_noise_drops, stationary._large_n, "diag(y)", "diag(1.02 * y)"),
    "35, no factor x/2": (stationary.stationary_density, stationary._stationary_mean, "x /", "2 /"),
    "45, potential": (morse.relaxation_rates, calculus.dephasing_potential, "x / 2", "x / 2.01"),
    "45, no spare level": (
        morse.gap_to_the_continuum,
        library.relaxation_gap,
        "(n, x), 0)",
        "(n, x), 0.1)",
    ),
    "46, top state": (
        morse.late_propagator,
        library._heat_kernel,
        "range(floor(L + 0.5))",
        "range(floor(L - 0.5))",
    ),
    "85, diagonal": (
        coulomb_gas.sampled_matrix_model,
        exact.sample,
        "dT * drift",
        "1.08 * dT * drift",
    ),
    "47, energy": (morse.dephasing_normalisation, morse._determinant, "(n) * s", "(n) * s * 1.001"),
    "52, constant": (perfect.constant_potential, perfect._energy, "11 * n", "33"),
    "54, no trace": (perfect.propagator_from_any_start, perfect._determinant, "* traces ", ""),
}


@pytest.mark.parametrize(("claim", "function", "right", "wrong"), ERRORS.values(), ids=ERRORS)
def test_a_planted_error_fails_its_claim(monkeypatch, claim, function, right, wrong):
    assert outcome(claim, 1)["outcome"] == "pass"
    source, scope = inspect.getsource(function), dict(function.__globals__)
    assert source.count(right) == 1
    exec(source.replace(right, wrong), scope)
    monkeypatch.setattr(function, "__code__", scope[function.__name__].__code__)
    assert outcome(claim, 1)["outcome"] == "FAIL"
