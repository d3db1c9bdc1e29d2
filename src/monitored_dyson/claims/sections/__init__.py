"""The paper's statements as checks, one file a section. docs/extending.md shows how to add one.

Units are those of the theory: t stands for Γt, and T for 4γt. A name such as `printed` or
`formula` is the paper's expression, `library` is our function for it, and `exact` or `independent`
comes by the claim's route. The page of claims shows a comparison's first entry, so a case that
tells much comes first.

The numbers in a claim are chosen by three rules, unless a comment gives another reason.
- A test point is arbitrary, but it avoids ties and values such as x = 2 that would hide a factor.
- An integral's range and nodes, or a series' length, leave an error below the claim's tolerance.
- A limit is tested at two values of its small parameter h. They are small enough that the next
  order moves the measured rate by less than RATE, and large enough to stay clear of round-off.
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
