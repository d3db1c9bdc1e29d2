from monitored_dyson.experiments import fields as f


class Theory(f.Section):
    n: f.Panels[f.Size]
    nx: f.Grid[f.Dephasing]
    relaxation_x: f.Dephasing


class Settings(Theory, f.Sampled):
    burn_in: f.BurnIn
    seconds: f.Positive
    relaxation_ntraj: f.Trajectories
