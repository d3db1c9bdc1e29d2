# Small enough for the tests, and large enough that no check is skipped.
seed: 7
checksums: tests/data/small.checksums.json
fig1: {n: 8, x: [1, 5], ntraj: 400, bins: 20}
fig2: {n: [3, 4, 6], tau: [2, 20], crossover_tau: [2, 20], ntraj: 2000, bins: 12}
fig3: {n: 4, gamma_t: [0, 0.1, 1, 5], ntraj: 2000}
