"""The half of a setup that a prediction needs. It imports nothing of the dynamics."""

from dataclasses import dataclass
from typing import Any, Protocol, cast

import pandas as pd

from monitored_dyson.experiments.experiment import part
from monitored_dyson.experiments.fields import Section


class Prediction(Protocol):
    """A figure's prediction.py."""

    def predict(self, s: Section) -> pd.DataFrame: ...


@dataclass(frozen=True)
class TheorySetup:
    name: str  # of its config section: "fig1", or "studies/NAME"
    kind: str  # its folder in experiments/
    parameters: dict[str, Any]  # that section, and the seed

    @property
    def theory_parameters(self) -> dict[str, Any]:
        """The parameters that the prediction sees. A new seed or ntraj leaves them alone."""
        keys = part(self.kind, "settings").Theory.model_fields
        return {key: self.parameters[key] for key in keys}

    def predict(self) -> pd.DataFrame:
        theory: Section = part(self.kind, "settings").Theory(**self.theory_parameters)
        prediction = cast(Prediction, part(self.kind, "prediction"))
        return prediction.predict(theory).reset_index(drop=True)
