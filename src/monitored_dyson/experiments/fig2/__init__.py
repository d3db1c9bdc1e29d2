from monitored_dyson.experiments.experiment import Experiment
from monitored_dyson.experiments.fig2 import analysis, plot, prediction
from monitored_dyson.experiments.fig2.settings import Settings, Theory

EXPERIMENT = Experiment(2, "fig2_lyapunov_density", Theory, Settings, prediction, analysis, plot)
