"""Write the report's first page."""

import yaml

from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.verdict import judge
from monitored_dyson.pipeline.web import summary_page
from monitored_dyson.storage import write_text

with recorded(snakemake):
    figures = zip(snakemake.input.figures, snakemake.params.captions, strict=True)
    config = yaml.safe_dump(snakemake.params.config, default_flow_style=None, sort_keys=False)
    passed, verdict = judge(dict(snakemake.input.items()))
    write_text(snakemake.output[0], summary_page(passed, verdict, figures, config))
