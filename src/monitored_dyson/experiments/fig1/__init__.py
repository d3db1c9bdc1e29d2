from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(1, "fig1_stationary_density")
