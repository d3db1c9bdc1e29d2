# From the config to a figure: shards and a prediction, a table made of both, and its picture.
#
# Each rule has a function that gives a job's recipe: its script, its other code and its arguments.
# The script gets the recipe as a param, and `audit` reruns the job if its outputs were made by
# another one. receipts.smk defines `recipe` and `audit`.

import json

from monitored_dyson.experiments.experiment import part_files
from monitored_dyson.pipeline.report.captions import caption

# In each rule, the wildcard {name} is the path of its output within that rule's folder. These
# tables lead from it to what is to be made. For `predict`, that table is SETUPS.
SHARDS = {
    each.path.removeprefix("results/ensembles/").removesuffix(".parquet"): each
    for setup in SETUPS.values()
    for shards in setup.shards.values()
    for each in shards
}
TABULATED = {setup.table: setup for setup in SETUPS.values()}
PLOTTED = {picture: setup for setup in SETUPS.values() for picture in setup.pictures}


def shard(wildcards):
    if wildcards.name not in SHARDS:  # a job on a cluster reads the config again
        raise KeyError("The config has no such shard. Was it edited during the build?")
    return SHARDS[wildcards.name]


def simulate_recipe(w):
    return recipe("simulate", kind=shard(w).kind, parameters=shard(w).arguments)


rule simulate:
    """Sample one shard: some of the trajectories of one ensemble, with a seed of their own."""
    input:
        audit=audit("simulate", simulate_recipe),
    output:
        shard="results/ensembles/{name}.parquet",
    log:
        "logs/simulate/{name}.log",
    wildcard_constraints:
        name=r"[^/]+-[0-9a-f]{12}/\d+-\d+",
    # Long shards go first and the plots last, so that the cores finish together.
    priority: lambda w: 1 + int(shard(w).seconds)
    group:
        lambda w: "short" if shard(w).seconds < 30 else None
    resources:
        # A shard's values are bounded, but a step holds a dozen complex n × n matrices.
        **allow(
            minutes=lambda w: 2 + shard(w).seconds / 10,
            megabytes=lambda w: 800 + 12 * 16e-6 * shard(w).arguments["n"] ** 2,
        ),
    params:
        recipe=lambda w: json.dumps(simulate_recipe(w)),
    # With `script:`, a new date on the script would redo every shard, as after a copy.
    # process.smk sets the two variables, and -P keeps the other scripts from being imported.
    shell:
        "printf %s {params.recipe:q} | "
        '"$DYSON_PYTHON" -P "$DYSON_SCRIPTS/simulate.py" {rule} {log:q} {output:q} {input:q}'


def predict_recipe(w):
    setup = SETUPS[w.name]
    for_the_theory = asdict(setup) | {"parameters": setup.theory_parameters}
    return recipe("predict", *part_files(setup.kind, "prediction"), setup=for_the_theory)


rule predict:
    """Compute the theory behind one figure. It sees no simulation."""
    input:
        audit=audit("predict", predict_recipe),
    output:
        prediction="results/predictions/{name}.parquet",
    log:
        "logs/predict/{name}.log",
    wildcard_constraints:
        name=one_of(SETUPS),
    priority: 100
    resources:
        # The solver may need a minute for each mean of each ensemble, and a study has two or more.
        **allow(minutes=lambda w: 30 + 2 * len(SETUPS[w.name].plans)),
    params:
        recipe=predict_recipe,
    script:
        f"{SCRIPTS}/predict.py"


def tabulate_recipe(w):
    setup = TABULATED[w.name]
    return recipe("tabulate", *part_files(setup.kind, "analysis"), setup=asdict(setup))


rule tabulate:
    """Reduce the shards of one figure to its table of means, beside the prediction."""
    input:
        prediction=lambda w: TABULATED[w.name].prediction_path,
        shards=lambda w: TABULATED[w.name].shard_paths(),
        audit=audit("tabulate", tabulate_recipe),
    output:
        table="results/{name}.parquet",
        csv="results/{name}.csv",
    log:
        "logs/tabulate/{name}.log",
    wildcard_constraints:
        name=one_of(TABULATED),
    priority: 100
    resources:
        **allow(minutes=lambda w: 5 + len(TABULATED[w.name].shard_paths()) / 20),
    params:
        recipe=tabulate_recipe,
    script:
        f"{SCRIPTS}/tabulate.py"


def plot_module(w):
    return PLOTTED[w.name].pictures[w.name]


def category(w):
    name = PLOTTED[w.name].name
    if name in PAPER:
        return "1. The paper's figures" if plot_module(w) == "paper_plot" else "2. Their details"
    return "3. Beyond the paper" if name in EXTENSIONS else "6. Your figures and studies"


def plot_recipe(w):
    setup, module = PLOTTED[w.name], plot_module(w)
    return recipe("plot", *part_files(setup.kind, module), setup=asdict(setup), module=module)


rule plot:
    """Draw one figure from its table and its prediction."""
    input:
        table=lambda w: PLOTTED[w.name].table_path,
        prediction=lambda w: PLOTTED[w.name].prediction_path,
        audit=audit("plot", plot_recipe),
    output:
        png=report(
            "figures/{name}.png",
            caption="../report/figure.rst",
            category=in_report(category),
            labels={"figure": "{name}"},
        ),
        pdf="figures/{name}.pdf",
    log:
        "logs/plot/{name}.log",
    wildcard_constraints:
        name=one_of(PLOTTED),
    localrule: True
    params:
        recipe=plot_recipe,
        caption=lambda w: caption(PLOTTED[w.name], paper=plot_module(w) == "paper_plot"),
    script:
        f"{SCRIPTS}/plot.py"
