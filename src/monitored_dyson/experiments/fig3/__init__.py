from monitored_dyson.experiments.experiment import Experiment
from monitored_dyson.experiments.fig3 import analysis, plot, prediction
from monitored_dyson.experiments.fig3.settings import Settings, Theory

EXPERIMENT = Experiment(3, "fig3_ranked_diffusion", Theory, Settings, prediction, analysis, plot)
