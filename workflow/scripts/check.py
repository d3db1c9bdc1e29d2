"""Hold every figure's data against analytic values."""

import pandas as pd

from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.pipeline.tables import read_table, write_table
from monitored_dyson.pipeline.worker import run


def main(job, setups):
    setups = [Setup(**description) for description in setups]
    checks = pd.concat(each.check(read_table(each.table_path)) for each in setups)
    parameters = {each.name: each.parameters for each in setups}
    write_table(checks, job.outputs, parameters | {"seed": setups[0].parameters["seed"]})


run(main)
