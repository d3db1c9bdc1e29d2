from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(7, "beyond_real", solved={"exact": 2e-5}, solved_rows="beta == 1")
