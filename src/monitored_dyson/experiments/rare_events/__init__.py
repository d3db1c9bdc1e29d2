from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(8, "beyond_rare_events")
