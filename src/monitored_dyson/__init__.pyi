# Editors take a name in this file for public only if it is imported as itself.
from . import theory as theory
from ._version import __version__ as __version__
from .ensemble import Ensemble as Ensemble, read_parquet as read_parquet
from .figures import figure as figure, figure_data as figure_data
from .rare_events import (
    RareEventSample as RareEventSample,
    sample_rare_events as sample_rare_events,
)
from .simulation import extend as extend, simulate as simulate

__all__: list[str]
