"""The density from which a law is built, with the ranges in which it matters."""

from collections.abc import Callable
from typing import NamedTuple

from monitored_dyson.support.arguments import Array


class Density(NamedTuple):
    pdf: Callable[[Array], Array]
    bulk: tuple[float, float]  # all but some 1e-30 of the mass lies here
    support: tuple[float, float] | None = None  # if that is wider
    reach: tuple[float, float] | None = None  # as far beyond the bulk as `pdf` keeps its digits
    logpdf: Callable[[Array], Array] | None = None  # if a formula reaches where `pdf` underflows
