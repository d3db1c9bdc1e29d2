"""Compute the theory behind one figure."""

from monitored_dyson.pipeline.catalogue import EXPERIMENTS
from monitored_dyson.pipeline.tables import write_table
from monitored_dyson.pipeline.worker import run


def main(job, kind, parameters):
    experiment = EXPERIMENTS[kind]
    prediction = experiment.prediction.predict(experiment.theory(**parameters))
    write_table(prediction, job.outputs, parameters)


run(main)
