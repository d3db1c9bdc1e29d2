from monitored_dyson.experiments.experiment import Experiment
from monitored_dyson.experiments.purification import analysis, plot, prediction
from monitored_dyson.experiments.purification.settings import Settings, Theory

EXPERIMENT = Experiment(4, "beyond_purification", Theory, Settings, prediction, analysis, plot)
