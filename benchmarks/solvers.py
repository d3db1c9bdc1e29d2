"""The model in each solver: a function from a seed to the entropies of some trajectories at t = 1.

For the peers, it is homodyne monitoring of the n² operators T_a/√n, with T_a an orthonormal
Hermitian basis. Dephasing raises the rate to 1 + x and lowers the efficiency to 1/(1 + x).
"""

import numpy as np
from scipy.special import entr

import monitored_dyson as md
from monitored_dyson.claims.calculus import observables


def ours(method, n, x, dt, ntraj):
    def run(seed):
        return md.simulate(n, 1, x=x, dt=dt, ntraj=ntraj, seed=seed, method=method).entropy()[:, 0]

    return run


def dynamiqs(method, n, x, dt, ntraj):
    import dynamiqs as dq
    import jax

    dq.set_precision("double")
    dq.set_progress_meter(False)
    operators = [dq.asqarray(np.sqrt(1 + x) * A) for A in observables(n)]
    H, rho, efficiencies = dq.zeros(n), dq.eye(n).asdense() / n, np.full(n * n, 1 / (1 + x))
    solver = getattr(dq.method, method)(dt=dt)

    def run(seed):
        keys = jax.random.split(jax.random.key(seed), ntraj)
        result = dq.dsmesolve(H, operators, efficiencies, rho, (0.0, 1.0), keys, method=solver)
        return entropies(np.asarray(result.states.to_jax())[:, -1])

    return run


def qutip(method, n, x, dt, ntraj):
    import qutip as qt

    operators = [qt.Qobj(A).to("CSR") for A in observables(n)]  # its fastest layout here
    solver = qt.SMESolver(
        qt.qzero(n),
        sc_ops=operators,
        heterodyne=False,
        c_ops=[np.sqrt(x) * A for A in operators] if x else [],
        options={"method": method, "dt": dt, "keep_runs_results": True, "progress_bar": False},
    )

    def run(seed):
        result = solver.run(qt.maximally_mixed_dm(n), [0, 1], ntraj=ntraj, seeds=seed)
        return entropies(np.array([states[-1].full() for states in result.runs_states]))

    return run


def entropies(states):
    return entr(np.maximum(np.linalg.eigvalsh(states), 0)).sum(axis=-1)
