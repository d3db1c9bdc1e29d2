from typing import Literal

from monitored_dyson.experiments import fields as f


class Theory(f.Section):
    x: f.Panels[f.Dephasing]
    bins: f.Bins


class Settings(Theory, f.Stationary):
    n: f.Size
    method: f.Word[Literal["spectrum", "matrix", "protocol"]]
    dt: f.Maybe[f.Positive]
