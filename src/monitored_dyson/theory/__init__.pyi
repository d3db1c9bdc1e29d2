# Editors take a name in this file for public only if it is imported as itself.
from .asymptotes import (
    coulomb_gas_entropy_limit as coulomb_gas_entropy_limit,
    early_universal_entropy as early_universal_entropy,
    late_entropy as late_entropy,
    qubit_late_entropy as qubit_late_entropy,
    qubit_stationary_entropy_limit as qubit_stationary_entropy_limit,
    stationary_entropy_limit as stationary_entropy_limit,
)
from .coulomb_gas import (
    coulomb_gas_edge as coulomb_gas_edge,
    coulomb_gas_energy as coulomb_gas_energy,
    coulomb_gas_entropy as coulomb_gas_entropy,
    coulomb_gas_law as coulomb_gas_law,
    coulomb_gas_moment as coulomb_gas_moment,
    coulomb_gas_resolvent as coulomb_gas_resolvent,
    dyson_law as dyson_law,
    dyson_resolvent as dyson_resolvent,
)
from .crossover import crossover_entropy as crossover_entropy
from .edge import (
    edge_kernel as edge_kernel,
    edge_kernel_factors as edge_kernel_factors,
    edge_moment as edge_moment,
    edge_moment_slope as edge_moment_slope,
    edge_trace_moment as edge_trace_moment,
    top_exponent_law as top_exponent_law,
)
from .entropy_and_purity import entropy as entropy, purity as purity
from .first_passage import purification_time as purification_time
from .joint import (
    dyson_propagator as dyson_propagator,
    joint_density as joint_density,
    propagator as propagator,
)
from .kernel import (
    biorthogonal_pair as biorthogonal_pair,
    lyapunov_density as lyapunov_density,
    lyapunov_kernel as lyapunov_kernel,
)
from .large_n import large_n_entropy as large_n_entropy, large_n_law as large_n_law
from .moments import moment as moment, schur_average as schur_average, trace_moment as trace_moment
from .morse import (
    dephasing_propagator as dephasing_propagator,
    morse_levels as morse_levels,
    morse_potential as morse_potential,
    morse_propagator as morse_propagator,
    relaxation_gap as relaxation_gap,
)
from .ordered import mean_eigenvalues as mean_eigenvalues
from .partitions import (
    character as character,
    content_sum as content_sum,
    schur_dimension as schur_dimension,
    schur_polynomial as schur_polynomial,
)
from .qubit import (
    qubit_entropy as qubit_entropy,
    qubit_entropy_series as qubit_entropy_series,
    qubit_law as qubit_law,
    qubit_potential as qubit_potential,
    qubit_stationary_law as qubit_stationary_law,
)
from .ranked import (
    late_generating_function as late_generating_function,
    late_mean_eigenvalues as late_mean_eigenvalues,
    late_moment as late_moment,
    ranked_law as ranked_law,
    ranked_velocities as ranked_velocities,
)
from .solver.any_mean import mean as mean
from .stationary import (
    stationary_entropy as stationary_entropy,
    stationary_joint_density as stationary_joint_density,
    stationary_law as stationary_law,
)
from .universal import universal_entropy as universal_entropy
from .wishart import (
    inverse_marchenko_pastur_law as inverse_marchenko_pastur_law,
    inverse_wishart_density as inverse_wishart_density,
    inverse_wishart_joint_density as inverse_wishart_joint_density,
    marchenko_pastur_law as marchenko_pastur_law,
    wishart_density as wishart_density,
    wishart_joint_density as wishart_joint_density,
)

__all__: list[str]
