"""The exact mean eigenvalues, as in Figure 3."""

from monitored_dyson.experiments.fig3.prediction import predict

__all__ = ["predict"]
