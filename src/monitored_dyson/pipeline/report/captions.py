"""A figure's caption in the report: its fixed text, then this config's parameters and samples."""

import textwrap
from collections import Counter

from monitored_dyson.experiments.experiment import FOLDER
from monitored_dyson.pipeline.report.markdown import parameters_text
from monitored_dyson.pipeline.setups import Setup


def caption(setup: Setup, paper: bool = False) -> str:
    """The caption of the detailed picture, or of the one in the paper's form."""
    path = FOLDER / setup.kind / ("paper_caption.rst" if paper else "caption.rst")
    own_words = path.read_text(encoding="utf-8").strip() if path.exists() else ""
    details = f"Parameters: {parameters_text(setup.parameters)}."
    if not paper:  # only the detailed picture shows every sample
        details += f" {_samples_sentence(setup)}"
    return f"{own_words}\n\n{textwrap.fill(details, 100)}"  # docutils refuses very long lines


def _samples_sentence(setup: Setup) -> str:
    shown = [plan for plan in setup.plans.values() if not plan.checks_only]
    counts = Counter((plan.parameters.get("method"), plan.ntraj) for plan in shown)
    phrases = []
    for (method, ntraj), count in counts.items():
        ensembles = "1 ensemble" if count == 1 else f"{count} ensembles"
        how = f"trajectories by the method “{method}”" if method else "weighted samples"
        phrases.append(f"{ensembles} of {ntraj:,} {how}")
    return f"Samples: {'; '.join(phrases) or 'none'}."
