from monitored_dyson.experiments.fig3.settings import Settings, Theory

__all__ = ["Settings", "Theory"]
