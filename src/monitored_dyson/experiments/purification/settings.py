from monitored_dyson.experiments import fields as f


class Theory(f.Section):
    n: f.Panels[f.SolvedSize]
    gamma_t: f.ScaledTimes
    points: f.Bins


class Settings(Theory, f.Sampled): ...
