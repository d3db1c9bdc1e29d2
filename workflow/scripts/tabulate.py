"""Reduce the ensembles of one figure to its table."""

from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.pipeline.tables import read_table, write_table
from monitored_dyson.pipeline.worker import run


def main(job, **description):
    setup = Setup(**description)
    write_table(setup.tabulate(read_table(setup.prediction_path)), job.outputs, setup.parameters)


run(main)
