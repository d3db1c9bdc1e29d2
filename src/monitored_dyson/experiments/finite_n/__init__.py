from monitored_dyson.experiments.experiment import Experiment
from monitored_dyson.experiments.finite_n import analysis, plot, prediction
from monitored_dyson.experiments.finite_n.settings import Settings, Theory

SOLVED = ("exact", "exact_minus_log_n", "exact_excess")
EXPERIMENT = Experiment(6, "beyond_finite_n", Theory, Settings, prediction, analysis, plot, SOLVED)
