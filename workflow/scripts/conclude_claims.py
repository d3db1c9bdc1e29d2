"""Sum up the claims, and fail if one failed."""

from monitored_dyson.pipeline.verdict import conclude
from monitored_dyson.pipeline.worker import run
from monitored_dyson.storage import write_text

run(lambda job: write_text(job.outputs[0], conclude(job.inputs)))
