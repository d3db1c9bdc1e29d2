from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(5, "beyond_qubit")
