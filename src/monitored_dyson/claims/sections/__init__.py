"""The paper's statements as checks, one file a section. docs/extending.md shows how to add one.

Units are those of the theory: t stands for Γt, and T for 4γt.
"""

SECTIONS = (
    "model",
    "qubit",
    "stationary",
    "morse",
    "perfect",
    "schur",
    "coulomb_gas",
    "dyson",
    "kernel",
    "universal",
    "ranked",
    "late_entropy",
)
