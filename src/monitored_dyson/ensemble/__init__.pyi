from .run import Ensemble, read_parquet

__all__ = ["Ensemble", "read_parquet"]
