"""Means at finite n with dephasing or with real measurements, for which we have no closed form.

The result is a converged numerical solution of the backward equation, with no trajectories. The
files follow the steps of "The numerical solver" in docs/methods.md:

    points.py         1. spectra that cover the states which occur
    statistics.py     2. smooth sums over a spectrum
    generator.py      3. the generator L of Eq. (22) on those sums
    trial.py          4. the trial functions, which are products of those sums
    least_squares.py  5. the fit that turns an observable's values into its mean
    refinement.py     6. finer and finer fits, for the entropies and the purity
    any_mean.py       7. the mean of a user's own function
    mean_error.py     8. the error of that mean
"""
