"""Draw one figure, and save it in the format of each output's suffix."""

from monitored_dyson.experiments.experiment import part
from monitored_dyson.experiments.style import save, style
from monitored_dyson.pipeline.receipts import recorded
from monitored_dyson.pipeline.setups import Setup
from monitored_dyson.pipeline.tables import read_table

with recorded(snakemake), style():
    setup = Setup(**snakemake.params.setup)
    table, prediction = read_table(snakemake.input.table), read_table(snakemake.input.prediction)
    figure = part(setup.kind, "plot").draw(setup.settings, table, prediction)
    for path in snakemake.output:
        save(figure, path)
