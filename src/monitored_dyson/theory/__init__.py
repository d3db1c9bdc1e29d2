"""Exact and asymptotic predictions. Nothing here imports the simulation.

Units: t stands for Γt, gamma_t for γt = t/n, and tau for τ = 4t. Inside, T = 4γt.
"""

from monitored_dyson.theory.coulomb_gas import coulomb_gas_edge, coulomb_gas_law
from monitored_dyson.theory.kernel import lyapunov_density
from monitored_dyson.theory.moments import moment
from monitored_dyson.theory.ordered import mean_eigenvalues
from monitored_dyson.theory.stationary import stationary_entropy, stationary_law

__all__ = [
    "coulomb_gas_edge",
    "coulomb_gas_law",
    "lyapunov_density",
    "mean_eigenvalues",
    "moment",
    "stationary_entropy",
    "stationary_law",
]
