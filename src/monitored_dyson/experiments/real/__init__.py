from monitored_dyson.experiments.experiment import Experiment
from monitored_dyson.experiments.real import analysis, plot, prediction
from monitored_dyson.experiments.real.settings import Settings, Theory

EXPERIMENT = Experiment(7, "beyond_real", Theory, Settings, prediction, analysis, plot, ("exact",))
