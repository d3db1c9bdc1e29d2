"""Hold every figure's data against analytic values."""

import pandas as pd

from monitored_dyson.pipeline import stages
from monitored_dyson.pipeline.experiment import Experiment
from monitored_dyson.pipeline.job import run
from monitored_dyson.pipeline.tables import read_table, write_table


def main(*outputs, experiments):
    experiments = [Experiment(**description) for description in experiments]
    checks = pd.concat(stages.check(each, read_table(each.table_path)) for each in experiments)
    parameters = {each.name: each.parameters for each in experiments}
    write_table(checks, outputs, parameters | {"seed": experiments[0].parameters["seed"]})


run(main)
