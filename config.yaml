# Parameters of the build. Time is Γt, gamma_t is γt = Γt/n, and tau is τ = 4Γt.

seed: 1  # every random number follows from this
checksums: checksums.json  # the manifest that the results are held against

fig1:  # the stationary density with dephasing
  n: 50  # dimension of the Hilbert space
  x: [0.2, 5]  # dephasing rate over Γ; one panel each
  method: spectrum  # spectrum, matrix or protocol (literal, and some 500 times slower)
  dt: null  # time step; null is fine enough for the smallest eigenvalues
  ntraj: 100  # independent trajectories from I/n
  burn_in: 6  # time before the first snapshot, in relaxation times 1/x
  snapshots: 9  # spectra taken from each trajectory, half a relaxation time apart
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
  ntraj: 5000  # weighted draws for each time and eigenvalue
