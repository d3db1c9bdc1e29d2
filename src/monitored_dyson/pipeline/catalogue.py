"""Every folder of experiments/, so that a new figure needs no entry in a list."""

import pkgutil

from monitored_dyson.experiments.experiment import FOLDER, experiment

_folders = [found.name for found in pkgutil.iter_modules([str(FOLDER)]) if found.ispkg]
# Each of these has one section of the config. A study has as many as the user writes.
FIGURES = sorted(set(_folders) - {"study"}, key=lambda name: (experiment(name).position, name))
PAPER = ["fig1", "fig2", "fig3"]
EXTENSIONS = [name for name in FIGURES if experiment(name).figure.startswith("beyond")]
