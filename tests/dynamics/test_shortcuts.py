"""The fast forms, against the plain ones that they stand for."""

import numpy as np
import pytest
from flint import arb
from numpy.testing import assert_allclose

from monitored_dyson.dynamics.linalg import eigh, gaussian_matrices
from monitored_dyson.dynamics.model import make_model
from monitored_dyson.dynamics.spectrum import smooth_drift
from monitored_dyson.theory.numerics import precision


@pytest.mark.parametrize(
    "w",
    [
        [-3, -1, 0.5, 2],
        [-590, -589.9989, 0, 0.0011],
        [-1, 0, 1e-6, 1],
        [0, 0, 0, 0],
        [-2000, -1999, -800, 0],
        [0.2, 0.1, 0.4, 0.3],
    ],
)
def test_drift_at_any_gap(w):
    def pair(gap):
        return (gap / 2).coth() / 2 - 1 / gap

    with precision(200):
        expected = [float(sum(pair(arb(a) - b) for b in w if b != a)) for a in w]
    drift = smooth_drift(np.array([w], float), make_model(4, 1, average="unbiased"))
    assert_allclose(drift[0], expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize("beta", [1, 2])
def test_eigenvectors_of_two_by_two_matrices(beta):
    special = [np.zeros((2, 2)), np.eye(2), np.diag([1, -1]), np.diag([-1, 1]), 1 - np.eye(2)]
    H = np.r_[gaussian_matrices(np.random.default_rng(1), 100, 2, 1, beta), special]
    values, V = eigh(H)
    assert V.dtype == H.dtype
    assert_allclose(values, np.linalg.eigvalsh(H), atol=1e-14)
    assert_allclose((V * values[:, None]) @ V.conj().mT, H, atol=1e-14)
    assert_allclose(V @ V.conj().mT - np.eye(2), 0, atol=1e-14)
