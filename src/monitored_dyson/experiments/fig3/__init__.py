from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(3, "fig3_ranked_diffusion")
