# Small enough for the tests, and large enough that no check is skipped.
seed: 7
checksums: tests/data/small.checksums.json
fig1: {n: 8, x: [1, 5], ntraj: 400, bins: 20}
fig2: {n: [3, 4, 6], tau: [2, 20], crossover_tau: [2, 20], ntraj: 2000, bins: 12}
fig3: {n: 4, gamma_t: [0, 0.1, 1, 5], ntraj: 2000}
purification: {n: [4, 5, 6], gamma_t: [0.1, 0.25], ntraj: 1000, points: 4}
qubit: {x: 2, times: [0.1, 0.3], density_times: 0.5, ntraj: 5000, bins: 5}
finite_n: {n: [2, 3], nx: 4, seconds: 0.1, relaxation_x: 2, convergence_x: 4, sharp_ntraj: 50}
real: {n: 2, gamma_t: [0.02, 0.06], ntraj: 1000, protocol_dt: 0.01, x: 4, snapshots: 3}
rare_events: {n: 2, gamma_t: [0.02, 1, 5], ntraj: 1000}
large_n: {n: 16, times: 0.1, small_n: 2, ntraj: 200, snapshots: 10}
