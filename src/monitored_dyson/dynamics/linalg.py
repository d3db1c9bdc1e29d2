"""Array helpers shared by the methods. Leading axes run over trajectories."""

import numpy as np

from monitored_dyson.support.arguments import Array


def gaussian_matrices(
    rng: np.random.Generator, count: int, n: int, variance: float, beta: int = 2
) -> np.ndarray:
    """GUE (β = 2) or GOE (β = 1) matrices with E|G_ab|² = `variance` off the diagonal."""
    normals = rng.standard_normal((count, n, n))
    if beta == 1:
        normals *= np.sqrt(variance / 2)  # G_ab sums two terms
        return normals + normals.mT
    normals *= np.sqrt(variance) / 2  # G_ab sums four terms: two real and two imaginary
    G = np.empty(normals.shape, complex)
    np.add(normals, normals.mT, out=G.real)
    np.subtract(normals, normals.mT, out=G.imag)
    return G


def eigh(H: np.ndarray) -> tuple[Array, np.ndarray]:
    """Eigenvalues and eigenvectors. For 2 × 2 matrices, Bloch angles are far faster than NumPy."""
    if H.shape[-1] != 2:
        return np.linalg.eigh(H)
    a, b, d = H[:, 0, 0].real, H[:, 0, 1], H[:, 1, 1].real  # H = [[a, b], [b*, d]]
    centre, radius = (a + d) / 2, np.hypot((a - d) / 2, np.abs(b))
    polar_angle = np.arctan2(np.abs(b), (a - d) / 2)  # of the Bloch vector
    phase = np.where(b == 0, 1, np.sign(b))  # b/|b|
    cos, sin = np.cos(polar_angle / 2), np.sin(polar_angle / 2)
    V = np.stack([-phase * sin, phase * cos, cos, sin], axis=-1).reshape(H.shape)
    return np.stack([centre - radius, centre + radius], axis=-1), V


def diagonal(matrices: np.ndarray) -> np.ndarray:
    """A writable view of the diagonals."""
    return np.einsum("...ii->...i", matrices)


def log_normalise(w: Array) -> Array:
    """log λ for λ = e^w/Σe^w. The exponents w must be ascending along the last axis."""
    w = w - w[..., -1:]
    # log1p keeps 1 - λ_n accurate when the state is nearly pure.
    return w - np.log1p(np.exp(w[..., :-1]).sum(axis=-1, keepdims=True))
