"""Draw one figure."""

from monitored_dyson.experiments.style import save
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.pipeline.tables import read_table
from monitored_dyson.pipeline.worker import run


def main(job, **description):
    setup = Setup(**description)
    figure = setup.draw(read_table(setup.table_path), read_table(setup.prediction_path))
    for path in job.outputs:
        save(figure, path)


run(main)
