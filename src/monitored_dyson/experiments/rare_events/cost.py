"""The prediction is that of Figure 3, and so is its cost."""

from monitored_dyson.experiments.fig3.cost import seconds

__all__ = ["seconds"]
