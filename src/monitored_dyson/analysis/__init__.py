"""From ensembles to the numbers behind each figure, and their checks.

Each module has three functions. Their other arguments are keys of its config section.

- `plan` names the ensembles that it needs.
- `tabulate(ensembles, prediction)` gives the table that the figure shows.
- `check(ensembles, table)` yields its comparisons with analytic values.
"""
