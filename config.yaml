# Parameters of the build. Time is Γt, gamma_t is γt = Γt/n, and tau is τ = 4Γt.

seed: 1  # every random number follows from this
checksums: checksums.json  # the manifest that the results are compared with
strict: false  # true also fails a skipped check, and a table that the manifest does not have

fig1:  # the stationary density with dephasing
  n: 50  # dimension of the Hilbert space
  x: [0.2, 5]  # dephasing rate over Γ; one panel each
  method: spectrum  # spectrum, matrix or protocol (literal; see docs/configuration.md)
  dt: null  # time step; null is fine enough for the smallest eigenvalues
  ntraj: 100  # independent trajectories from I/n
  burn_in: 5  # time before the first snapshot, in relaxation times min(1/x, n/4)
  snapshots: 21  # spectra taken from each trajectory, half a relaxation time apart
  bins: 80  # bars of the histogram

fig2:  # the density of the exponents at short times
  n: [10, 20, 50, 100]  # dimensions; one curve each
  tau: [5, 50]  # times; one panel each
  crossover_tau: [5, 10, 20, 50]  # times of the curves in the last panel
  ntraj: 5000  # samples for each n and tau
  bins: 80  # points of the histogram

fig3:  # the mean eigenvalues at late times
  n: 10  # dimension of the Hilbert space
  gamma_t:  # times
    [0, 0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 4.5, 5]
  ntraj: 5000  # weighted samples for each time and eigenvalue

# The next six sections go beyond the paper.

purification:  # the exact entropy at every time
  n: [2, 4, 8, 16, 32]  # dimensions; one curve each
  gamma_t:  # simulated times; the exact curves run a little further
    [0.004, 0.008, 0.016, 0.03, 0.06, 0.12, 0.25, 0.4, 0.6, 0.9, 1.3]
  ntraj: 1500  # trajectories for each n and average
  points: 22  # of each exact curve, at least

qubit:  # one qubit with dephasing
  x: [0.3, 1, 5]  # dephasing rates; x = 0 is always shown
  times: [0.05, 0.15, 0.3, 0.5, 0.75, 1, 1.5, 2]  # of the entropy
  density_times: [0.1, 0.5, 1.5]  # of the density at x = 0
  ntraj: 20000  # trajectories for each x
  bins: 25  # points of each histogram

finite_n:  # the stationary entropy at finite n
  n: [2, 4, 16]  # dimensions; one curve each
  nx: [0.5, 4, 32]  # simulated values of n times x; the curves span them
  ntraj: 100  # trajectories for each n and nx
  burn_in: 7  # time before the first snapshot, in relaxation times
  seconds: 0.3  # nominal work for each n and nx; it sets the number of snapshots
  relaxation_x: 0.5  # dephasing rate of the relaxation from I/n
  relaxation_ntraj: 500  # its trajectories for each n
  convergence_x: [0.5, 1, 2, 4]  # dephasing rates of the approach to n = ∞, which is not simulated
  sharp_ntraj: 200  # trajectories of the check that notices 1% in x

real:  # real (GOE) measurements
  n: [3, 12]  # dimensions; the smallest gets all three methods
  gamma_t: [0.02, 0.06, 0.12, 0.2, 0.3, 0.4, 0.5]  # times
  ntraj: 2000  # trajectories of each curve; the sum rules take a tenth
  protocol_dt: 0.004  # the protocol runs at up to this step and twice it, and is extrapolated to 0
  x: 2  # dephasing rate for the sum rules
  burn_in: 6  # their time before the first snapshot, in relaxation times
  snapshots: 9  # their spectra from each trajectory

rare_events:  # a plain mean against importance sampling
  n: 4  # dimension
  gamma_t: [0.25, 0.5, 1, 2, 3, 4, 5, 6, 8, 10]  # times
  ntraj: 10000  # samples of each estimator

large_n:  # the density with dephasing, at every time and at small n
  x: 2  # dephasing rate
  n: 32  # dimension of the relaxation and of the last variance; the checks add n/2, or 2n if n < 32
  times: [0.02, 0.1, 0.3]  # of the relaxation
  small_n: [2, 4, 8]  # dimensions of the stationary runs
  ntraj: 400  # trajectories of each run; the last variance takes a quarter
  burn_in: 5  # time before the first snapshot, in relaxation times
  snapshots: 30  # spectra from each stationary trajectory

# Your own studies. Each gives results/studies/NAME.parquet and figures/studies/NAME.png.
# The other arguments of simulate (method, dt, average, initial, beta, hamiltonian, seed) may
# be keys too, and k asks for further Rényi entropies. nx may stand for x, and gamma_t for times.
# With `initial: pure`, every n starts from a pure state.
#
# studies:
#   mine:
#     n: [4, 8]
#     x: [0, 0.5]
#     times: {from: 0.1, to: 10, count: 9, log: true}
#     ntraj: 10000

# Parameters for Snakemake rules of your own go in a section named extra.
