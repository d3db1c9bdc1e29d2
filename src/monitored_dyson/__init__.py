"""A density matrix under continuous measurement of random observables.

Reproduces F. Gerbino, P. Le Doussal, G. Giachetti and A. De Luca, Quantum Reports 6(2),
200-230 (2024), doi:10.3390/quantum6020016. Time is always Γt.

The public interface is the names below and those in `theory.__all__`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from monitored_dyson._version import __version__
from monitored_dyson.ensemble import Ensemble, read_parquet
from monitored_dyson.rare_events import RareEventSample, sample_rare_events
from monitored_dyson.simulation import simulate

__all__ = [
    "Ensemble",
    "RareEventSample",
    "__version__",
    "figure",
    "read_parquet",
    "sample_rare_events",
    "simulate",
    "theory",
]

if TYPE_CHECKING:
    from monitored_dyson import theory
    from monitored_dyson.pipeline.in_memory import figure
else:
    # Loaded on first use: a simulation job need not pay for importing SciPy and Matplotlib.
    def __getattr__(name: str) -> object:
        if name == "theory":
            return import_module("monitored_dyson.theory")
        if name == "figure":
            return import_module("monitored_dyson.pipeline.in_memory").figure
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
