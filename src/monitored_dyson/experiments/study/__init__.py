from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(0, "studies")
