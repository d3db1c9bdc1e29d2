"""Draw one figure."""

from monitored_dyson.pipeline.experiment import Experiment
from monitored_dyson.pipeline.job import run
from monitored_dyson.pipeline.tables import read_table
from monitored_dyson.plots.style import save, style


def main(*outputs, **description):
    experiment = Experiment(**description)
    table, prediction = read_table(experiment.table_path), read_table(experiment.prediction_path)
    with style():
        figure = experiment.call("plots", "draw", table=table, prediction=prediction)
        for path in outputs:
            save(figure, path)


run(main)
