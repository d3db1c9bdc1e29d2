from . import theory
from ._version import __version__
from .ensemble import Ensemble, read_parquet
from .pipeline.in_memory import figure
from .rare_events import RareEventSample, sample_rare_events
from .simulation import simulate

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
