"""Samplers and integrators, one file a method. Nothing here imports the theory.

Units: t stands for Γt, and T = 4γt = 4t/n. The exponents w give the eigenvalues λ = e^w/Σe^w.
"""
