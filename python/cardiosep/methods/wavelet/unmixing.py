"""Component analyses. Each takes sub-bands in rows and returns the unmixing matrix."""

import numpy as np
from scipy import linalg

# Added to a covariance's diagonal, as a share of its mean, so that empty sub-bands can be whitened.
LOADING = 1e-6
MOST_SWEEPS = 30
SMALLEST_ROTATION = 1e-3


def _covariance(later: np.ndarray, earlier: np.ndarray) -> np.ndarray:
    """The Hermitian part of the sum of later(t) earlier(t)^H."""
    product = later @ earlier.conj().T
    return (product + product.conj().T).astype(np.result_type(product, np.float64)) / 2


def _whitener(bands: np.ndarray) -> np.ndarray:
    variances, axes = linalg.eigh(_covariance(bands, bands))
    floor = LOADING * variances.mean() + np.finfo(np.float32).tiny
    return axes.conj().T / np.sqrt(np.abs(variances) + floor)[:, None]


def pca(bands: np.ndarray) -> np.ndarray:
    """Uncorrelated components, the strongest first."""
    return linalg.eigh(_covariance(bands, bands))[1].conj().T[::-1]


def pica(bands: np.ndarray, now: np.ndarray, next_beat: np.ndarray) -> np.ndarray:
    """Periodic components: first the one most alike at the samples `now` and `next_beat`."""
    whitener = _whitener(bands)
    repeat = whitener @ _covariance(bands[:, next_beat], bands[:, now]) @ whitener.conj().T
    return linalg.eigh(repeat)[1].conj().T[::-1] @ whitener


def sobi(bands: np.ndarray, lags: np.ndarray) -> np.ndarray:
    """Components that are as nearly uncorrelated as possible at all of `lags`."""
    whitener = _whitener(bands)
    if len(lags) == 0:
        return whitener
    white = whitener.astype(bands.dtype) @ bands
    conjugate = white.conj().T
    lagged = np.array([white[:, lag:] @ conjugate[:-lag] for lag in lags], np.complex128)
    return joint_diagonaliser(lagged).conj().T @ whitener


def _disjoint_pairs(count: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """Every pair of indices once, in rounds in which no index occurs twice."""
    first, second = np.triu_indices(count, 1)
    rounds = ((first + second) % count == total for total in range(count))
    return [(first[chosen], second[chosen]) for chosen in rounds if chosen.any()]


def joint_diagonaliser(matrices: np.ndarray) -> np.ndarray:
    """The unitary V that makes V^H M V most nearly diagonal for every M.

    Jacobi rotations with the angles of Cardoso and Souloumiac (1996). Rotations of disjoint pairs
    do not affect each other, so a whole round of them is found and applied at once.
    """
    identity = np.eye(matrices.shape[1], dtype=np.complex128)
    total, rounds = identity, _disjoint_pairs(len(identity))
    for _ in range(MOST_SWEEPS):
        largest = 0.0
        for p, q in rounds:
            upper, lower = matrices[:, p, q], matrices[:, q, p]
            terms = np.array(
                [matrices[:, p, p] - matrices[:, q, q], upper + lower, 1j * (lower - upper)]
            )
            best = np.linalg.eigh(np.einsum("akp,bkp->pab", terms, terms.conj()).real)[1][:, :, -1]
            x, y, z = best.T * np.where(best[:, 0] < 0, -1, 1)
            cosine = np.sqrt((1 + x) / 2)
            sine = (y - 1j * z) / (2 * cosine)
            rotation = identity.copy()
            rotation[p, p] = rotation[q, q] = cosine
            rotation[p, q], rotation[q, p] = -sine.conj(), sine
            matrices = rotation.conj().T @ matrices @ rotation
            total = total @ rotation
            largest = max(largest, np.abs(sine).max())
        if largest < SMALLEST_ROTATION:
            break
    return total
