# Editors take a name in this file for public only if it is imported as itself.
from . import plot as plot, theory as theory
from ._version import __version__ as __version__
from .ensemble import Ensemble as Ensemble, read_parquet as read_parquet
from .figures import figure as figure, figure_data as figure_data
from .own_states import from_states as from_states
from .rare_events import (
    RareEventSample as RareEventSample,
    sample_rare_events as sample_rare_events,
)
from .rate_fit import fit_rate as fit_rate
from .simulation import extend as extend, simulate as simulate

__all__: list[str]
