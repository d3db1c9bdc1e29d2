from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(9, "beyond_large_n", solved=("exact", "error", "centre"))
