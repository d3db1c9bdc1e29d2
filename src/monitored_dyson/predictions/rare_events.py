"""The exact mean eigenvalues, as for Figure 3."""

from monitored_dyson.predictions.fig3 import predict

__all__ = ["predict"]
