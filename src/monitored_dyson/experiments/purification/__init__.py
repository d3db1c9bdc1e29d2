from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(4, "beyond_purification")
