"""Compute the theory behind one figure."""

from monitored_dyson.pipeline.experiment import Experiment
from monitored_dyson.pipeline.job import run
from monitored_dyson.pipeline.tables import write_table


def main(*outputs, **description):
    experiment = Experiment(**description)
    write_table(experiment.call("predictions", "predict"), outputs, experiment.parameters)


run(main)
