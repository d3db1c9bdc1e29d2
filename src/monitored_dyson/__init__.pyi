from . import theory
from ._version import __version__
from .ensemble import Ensemble, read_parquet
from .pipeline.in_memory import figure, figure_data
from .rare_events import RareEventSample, sample_rare_events
from .simulation import extend, simulate

__all__ = [
    "Ensemble",
    "RareEventSample",
    "__version__",
    "extend",
    "figure",
    "figure_data",
    "read_parquet",
    "sample_rare_events",
    "simulate",
    "theory",
]
