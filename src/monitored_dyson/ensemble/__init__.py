"""The result of a simulation: `Ensemble` in run.py, its files, its origins and its means."""

import lazy_loader

# Pickles name the class as monitored_dyson.ensemble.Ensemble.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
