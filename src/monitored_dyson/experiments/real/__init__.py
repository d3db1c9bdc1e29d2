from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(7, "beyond_real", solved=("exact",))
