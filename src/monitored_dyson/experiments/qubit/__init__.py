from monitored_dyson.experiments.experiment import Experiment
from monitored_dyson.experiments.qubit import analysis, plot, prediction
from monitored_dyson.experiments.qubit.settings import Settings, Theory

EXPERIMENT = Experiment(5, "beyond_qubit", Theory, Settings, prediction, analysis, plot)
