from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(
    6,
    "beyond_finite_n",
    solved={"exact": 1e-6, "exact_minus_log_n": 1e-6, "exact_excess": 1e-6},
    solved_rows="n > 2",
)
