"""The largest n of each part of the theory. The config reads these without loading those parts."""

MAX_SOLVED_N = 128  # of the exact entropy
MAX_KERNEL_N = 1000  # of the exact density of the exponents
MAX_ORDERED_N = 64  # of the exact mean eigenvalues
