from monitored_dyson.experiments.experiment import Experiment
from monitored_dyson.experiments.study import analysis, plot, prediction
from monitored_dyson.experiments.study.settings import Settings, Theory

EXPERIMENT = Experiment(9, "studies", Theory, Settings, prediction, analysis, plot)
