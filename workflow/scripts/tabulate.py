"""Reduce the ensembles of one figure to its table."""

from monitored_dyson.pipeline import stages
from monitored_dyson.pipeline.experiment import Experiment
from monitored_dyson.pipeline.job import run
from monitored_dyson.pipeline.tables import read_table, write_table


def main(*outputs, **description):
    experiment = Experiment(**description)
    table = stages.tabulate(experiment, read_table(experiment.prediction_path))
    write_table(table, outputs, experiment.parameters)


run(main)
