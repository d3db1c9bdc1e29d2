"""Samplers and integrators, one file a method. Nothing here imports the theory.

Units: t stands for Γt, and T = 4γt = 4t/n. The eigenvalues are λ = softmax(w).
"""
