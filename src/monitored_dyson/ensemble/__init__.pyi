# Editors take a name in this file for public only if it is imported as itself.
from .reading import read_parquet as read_parquet
from .run import Ensemble as Ensemble
