from .reading import read_parquet
from .run import Ensemble

__all__ = ["Ensemble", "read_parquet"]
