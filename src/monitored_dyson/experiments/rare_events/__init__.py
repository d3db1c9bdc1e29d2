from monitored_dyson.experiments.experiment import Experiment
from monitored_dyson.experiments.fig3 import prediction
from monitored_dyson.experiments.fig3.settings import Settings, Theory
from monitored_dyson.experiments.rare_events import analysis, plot

EXPERIMENT = Experiment(8, "beyond_rare_events", Theory, Settings, prediction, analysis, plot)
