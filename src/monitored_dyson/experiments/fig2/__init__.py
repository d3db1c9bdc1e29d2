from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(2, "fig2_lyapunov_density")
