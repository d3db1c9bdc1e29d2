"""Means at finite n with dephasing or with real measurements, where no closed form is known.

The result is a converged numerical solution of the backward equation, with no trajectories:

    points.py     spectra that cover the states which occur
    generator.py  trial functions of the spectrum, and the generator L of Eq. (22) on them
    fit.py        least squares for the mean, refined until it is known to be accurate
"""
