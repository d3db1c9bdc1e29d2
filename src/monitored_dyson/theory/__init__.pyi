from .asymptotes import (
    coulomb_gas_entropy_limit,
    early_universal_entropy,
    late_entropy,
    qubit_late_entropy,
    qubit_stationary_entropy_limit,
    stationary_entropy_limit,
)
from .coulomb_gas import (
    coulomb_gas_edge,
    coulomb_gas_energy,
    coulomb_gas_entropy,
    coulomb_gas_law,
    coulomb_gas_moment,
    coulomb_gas_resolvent,
    dyson_law,
    dyson_resolvent,
)
from .edge import (
    edge_kernel,
    edge_kernel_factors,
    edge_moment,
    edge_moment_slope,
    edge_trace_moment,
    top_exponent_law,
)
from .first_passage import purification_time
from .joint import dyson_propagator, joint_density, propagator
from .kernel import biorthogonal_pair, lyapunov_density, lyapunov_kernel
from .large_n import large_n_entropy, large_n_law
from .moments import moment, schur_average, trace_moment
from .morse import (
    dephasing_propagator,
    morse_levels,
    morse_potential,
    morse_propagator,
    relaxation_gap,
)
from .ordered import mean_eigenvalues
from .partitions import (
    character,
    content_sum,
    schur_dimension,
    schur_polynomial,
)
from .purification import entropy, purity
from .qubit import (
    qubit_entropy,
    qubit_entropy_series,
    qubit_law,
    qubit_potential,
    qubit_stationary_law,
)
from .ranked import (
    late_generating_function,
    late_mean_eigenvalues,
    late_moment,
    ranked_law,
    ranked_velocities,
)
from .solver.any_mean import mean
from .stationary import (
    stationary_entropy,
    stationary_joint_density,
    stationary_law,
)
from .universal import crossover_entropy, universal_entropy
from .wishart import (
    inverse_marchenko_pastur_law,
    inverse_wishart_density,
    inverse_wishart_joint_density,
    marchenko_pastur_law,
    wishart_density,
    wishart_joint_density,
)

__all__ = [
    "biorthogonal_pair",
    "character",
    "content_sum",
    "coulomb_gas_edge",
    "coulomb_gas_energy",
    "coulomb_gas_entropy",
    "coulomb_gas_entropy_limit",
    "coulomb_gas_law",
    "coulomb_gas_moment",
    "coulomb_gas_resolvent",
    "crossover_entropy",
    "dephasing_propagator",
    "dyson_law",
    "dyson_propagator",
    "dyson_resolvent",
    "early_universal_entropy",
    "edge_kernel",
    "edge_kernel_factors",
    "edge_moment",
    "edge_moment_slope",
    "edge_trace_moment",
    "entropy",
    "inverse_marchenko_pastur_law",
    "inverse_wishart_density",
    "inverse_wishart_joint_density",
    "joint_density",
    "large_n_entropy",
    "large_n_law",
    "late_entropy",
    "late_generating_function",
    "late_mean_eigenvalues",
    "late_moment",
    "lyapunov_density",
    "lyapunov_kernel",
    "marchenko_pastur_law",
    "mean",
    "mean_eigenvalues",
    "moment",
    "morse_levels",
    "morse_potential",
    "morse_propagator",
    "propagator",
    "purification_time",
    "purity",
    "qubit_entropy",
    "qubit_entropy_series",
    "qubit_late_entropy",
    "qubit_law",
    "qubit_potential",
    "qubit_stationary_entropy_limit",
    "qubit_stationary_law",
    "ranked_law",
    "ranked_velocities",
    "relaxation_gap",
    "schur_average",
    "schur_dimension",
    "schur_polynomial",
    "stationary_entropy",
    "stationary_entropy_limit",
    "stationary_joint_density",
    "stationary_law",
    "top_exponent_law",
    "trace_moment",
    "universal_entropy",
    "wishart_density",
    "wishart_joint_density",
]
