"""An error in one term of a transcribed equation fails that equation's own claim.

Each wrong variant takes the right function, and then that function's arguments.
"""

from functools import partial

import numpy as np
import pytest

from monitored_dyson.claims.outcomes import outcome
from monitored_dyson.claims.sections import coulomb_gas, model, morse, perfect, qubit, stationary
from monitored_dyson.dynamics import exact
from monitored_dyson.theory import morse_heat_kernel


def no_born_term(right, rho, x, measured):
    drift, _ = right(rho, x, measured)
    return drift, [A @ rho + rho @ A for A in measured]


def more_dephasing(right, P, omega, x):
    return right(P, omega, 1.001 * x)


def more_noise(right, y):
    drift, noise = right(y)
    return drift, 1.02 * noise


def no_half_x(right, f, x):
    return right(f, x) / (x / 2)


def weaker_slope(right, w):
    return right(w, x=morse.X * 2 / 2.01)


def continuum_starts_higher(right, n, x):
    return right(n, x) + 2 / n * 0.1


def no_top_state(right, problem, count):
    return right(problem, count - 1)


def wider_diagonal(right, n, born):
    return 1.08 * right(n, born)


def deeper_ground_state(right, n):
    return 1.001 * right(n)


def constant_for_11n(right, n):
    return (n**3 + 33) / 12  # which is right for n = 3


def no_traces(right, w, start, t):
    traces = np.exp(w).sum(axis=-1) / np.exp(start).sum()
    return right(w, start, t) / traces


# For each equation: its claim, the module and name of what transcribes it, and a wrong variant.
ERRORS = {
    "8": (model.master_equation_from_ancilla, model, "master_equation", no_born_term),
    "13": (qubit.qubit_fokker_planck, qubit, "_dP_dt", more_dephasing),
    "29": (stationary.common_noise_drops, stationary, "_eq29", more_noise),
    "35": (stationary.stationary_density, stationary, "_mean_under_eq35", no_half_x),
    "45, potential": (morse.relaxation_rates, morse, "V", weaker_slope),
    "45, gap": (morse.gap_to_the_continuum, morse, "relaxation_gap", continuum_starts_higher),
    "46": (morse.late_propagator, morse_heat_kernel, "_bound_states", no_top_state),
    "47": (morse.dephasing_normalisation, morse, "_ground_energy", deeper_ground_state),
    "52": (perfect.constant_potential, perfect, "_energy_of_eq52", constant_for_11n),
    "54": (perfect.propagator_from_any_start, perfect, "_eq54_propagator", no_traces),
    "85": (coulomb_gas.sampled_matrix_model, exact, "source", wider_diagonal),
}


@pytest.mark.parametrize(("claim", "module", "name", "wrong"), ERRORS.values(), ids=ERRORS)
def test_a_planted_error_fails_its_claim(monkeypatch, claim, module, name, wrong):
    assert outcome(claim, 1)["outcome"] == "pass"
    monkeypatch.setattr(module, name, partial(wrong, getattr(module, name)))
    assert outcome(claim, 1)["outcome"] == "FAIL"
