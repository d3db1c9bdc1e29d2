from monitored_dyson.experiments.experiment import Experiment
from monitored_dyson.experiments.fig1 import analysis, plot, prediction
from monitored_dyson.experiments.fig1.settings import Settings, Theory

EXPERIMENT = Experiment(1, "fig1_stationary_density", Theory, Settings, prediction, analysis, plot)
