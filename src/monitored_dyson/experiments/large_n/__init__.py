from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(
    9,
    "beyond_large_n",
    solved={"exact": 5e-7, "error": 1e-6},
    solved_rows="n < inf and t == inf",
)
