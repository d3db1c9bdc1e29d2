"""Exact and asymptotic predictions. Nothing here imports the simulation.

The argument t stands for Γt, gamma_t for γt = Γt/n, and tau for τ = 4Γt. The eigenvalues λ are
proportional to exp(w), and the w are called the exponents. ⟨...⟩ is the Born average, and ⟨...⟩₀ is
the unbiased one. Each function implements the corrected form of its equations, and refuses
arguments outside its range.
"""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, so a job loads only what it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
