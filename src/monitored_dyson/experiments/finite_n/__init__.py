from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(6, "beyond_finite_n", solved=("exact", "exact_minus_log_n", "exact_excess"))
