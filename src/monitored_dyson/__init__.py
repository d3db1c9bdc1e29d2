"""A density matrix under continuous measurement of random observables.

Reproduces F. Gerbino, P. Le Doussal, G. Giachetti and A. De Luca, Quantum Reports 6(2),
200-230 (2024), doi:10.3390/quantum6020016. Time is always Γt.

The public interface is the names below and those in `theory.__all__`.
"""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, so a job loads only what it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
