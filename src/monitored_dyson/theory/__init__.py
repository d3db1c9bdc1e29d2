"""Exact and asymptotic predictions. Nothing here imports the simulation.

The argument t stands for Γt, gamma_t for γt = Γt/n, and tau for τ = 4Γt. The eigenvalues λ are
proportional to exp(w), and the w are called the exponents. ⟨...⟩ is the Born average, and ⟨...⟩₀ is
the unbiased one. Each function implements the corrected form of its equations, and refuses
arguments outside its range.

The files, by topic:

    The entropy at finite n   entropy_and_purity, which uses fredholm, real_qubit and solver/;
                              entropy_curve interpolates it, and asymptotes has its limits
    One qubit                 qubit
    x > 0, at large n         stationary, wishart and finite_size; morse and morse_heat_kernel
    x = 0, at finite n        joint, kernel, kernel_bases, ordered, moments and partitions
    x = 0, at late times      ranked and first_passage
    n → ∞ at fixed Γt         coulomb_gas at x = 0; large_n and characteristics at any x
    n → ∞ at fixed γt         edge, universal and lognormal at x = 0; crossover at fixed nx
    Shared tools              numerics and sizes; law and density make SciPy distributions
"""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, so a job loads only what it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
