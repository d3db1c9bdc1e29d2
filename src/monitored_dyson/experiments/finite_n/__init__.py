from monitored_dyson.experiments.experiment import Experiment

EXPERIMENT = Experiment(
    6,
    "beyond_finite_n",
    solved={"exact": 5e-7, "exact_minus_log_n": 5e-7, "exact_excess": 5e-7},
    solved_rows="n > 2",
)
