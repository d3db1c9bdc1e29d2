"""Exact and asymptotic predictions. Nothing here imports the simulation.

Units: t stands for Γt, gamma_t for γt = t/n, and tau for τ = 4t. Inside, T = 4γt.
"""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, so a job loads only what it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
