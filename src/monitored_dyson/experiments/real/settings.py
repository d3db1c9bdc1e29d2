from monitored_dyson.experiments import fields as f


class Theory(f.Section):
    n: f.Panels[f.SolvedSize]
    gamma_t: f.ScaledTimes


class Settings(Theory, f.Stationary):
    x: f.Dephasing
    protocol_dt: f.Positive
