"""The whole method for LAD, Huber and a threshold, written plainly to be read beside the paper.

Numbers in brackets are the paper's equations. X is (n, d) and holds the intercept's column, y is
(n,), and Σ = σ²I. `delta` is Huber's δ, or 0 for LAD, and `xi` is the threshold ξ.

It is exact but slow, since it refits once for each linear piece where the engine pivots. Its
tolerances are absolute, and suit data whose values are about 1 to 1,000.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

Array = NDArray[np.float64]
Interval = tuple[float, float]

ROUNDING = 1e-9  # Slopes and lengths below this are 0 but for rounding.


def lad_sides(X: Array, y: Array) -> Array:
    """Fit (14). A row's side is 0 if it is one of the d on the fit, or else its residual's sign."""
    # Solve the dual of Lemma 1's linear program: maximise y'ψ, with X'ψ = 0 and ψ within ±1.
    # LAD can have many solutions, so the engine's tie rule puts a tiny fixed tilt in place of 0.
    Q, R = np.linalg.qr(X)
    tilt = 1e-8 * np.exp(np.sin(np.arange(1, len(R) + 1) ** 2)) * np.sign(np.diag(R))
    options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    psi = optimize.linprog(-y, A_eq=Q.T, b_eq=tilt, bounds=(-1, 1), options=options).x
    return np.where(np.abs(psi) < 1, 0.0, np.sign(psi))


def huber_sides(X: Array, y: Array, delta: float) -> Array:
    """Fit (15). A row's side is 0 if it is within ±δ, or else its residual's sign."""
    weights = np.ones(len(y))
    for _ in range(10_000):  # Reweight least squares until its sides give the exact minimum.
        r = y - X @ np.linalg.solve((X.T * weights) @ X, (X.T * weights) @ y)
        sides = np.where(np.abs(r) < delta - ROUNDING, 0.0, np.sign(r))
        psi = np.clip(residuals_given(sides, X, y, delta), -delta, delta)
        if np.allclose(X.T @ psi, 0) and np.linalg.matrix_rank(X[sides == 0]) == X.shape[1]:
            return sides
        weights = delta / np.maximum(np.abs(r), delta)
    raise ValueError("Huber's fit may not be unique. Use the engine, which breaks its ties too.")


def residuals_given(sides: Array, X: Array, y: Array, delta: float) -> Array:
    """The residuals of the fit with these sides. They are linear in y, which is the whole idea."""
    inverse = np.linalg.pinv(X[sides == 0])
    beta = inverse @ y[sides == 0] + delta * inverse @ inverse.T @ X.T @ sides
    return y - X @ beta


def piece_at(z: float, X: Array, a: Array, b: Array, delta: float) -> tuple[Array, Array]:
    """f and g of (19): around this z, the residuals of the fit to a + b·z are f + g·z."""
    sides = huber_sides(X, a + b * z, delta) if delta else lad_sides(X, a + b * z)
    f, g = residuals_given(sides, X, a, delta), residuals_given(sides, X, b, 0.0)
    return f, np.where(np.abs(g) < ROUNDING, 0.0, g)


def crossings(f: Array, g: Array, level: float) -> Array:
    """Every z at which some residual f + g·z equals ±level."""
    f, g = f[g != 0], g[g != 0]
    return np.concatenate([(level - f) / g, (-level - f) / g])


def point_between(low: float, high: float) -> float:
    """A point inside an interval. It is off centre, since rounded data put breakpoints there."""
    start = low if np.isfinite(low) else min(high, 0.0) - 1
    end = high if np.isfinite(high) else max(low, 0.0) + 1
    return start + (end - start) / np.pi


def path(X: Array, a: Array, b: Array, delta: float) -> list[tuple[float, float, Array, Array]]:
    """Every piece of (19), as (start, end, f, g). A piece ends where a row changes sides."""
    pieces, uncovered = [], [(-np.inf, np.inf)]
    while uncovered:
        low, high = uncovered.pop()
        z = point_between(low, high)
        f, g = piece_at(z, X, a, b, delta)
        kinks = crossings(f, g, delta)
        start, end = kinks[kinks <= z].max(initial=low), kinks[kinks > z].min(initial=high)
        pieces.append((start, end, f, g))
        if start > low + ROUNDING:
            uncovered.append((low, start))
        if end < high - ROUNDING:
            uncovered.append((end, high))
    return sorted(pieces, key=lambda piece: piece[0])


def truncation_region(
    X: Array, a: Array, b: Array, delta: float, xi: float, flagged: NDArray[np.bool_]
) -> list[Interval]:
    """𝒵 of (13), by Lemma 3: between two crossings of ±ξ, the flagged rows stay the same."""
    region: list[Interval] = []
    for start, end, f, g in path(X, a, b, delta):
        cuts = sorted(z for z in crossings(f, g, xi) if start < z < end)
        for low, high in pairwise([start, *cuts, end]):
            same = np.array_equal(np.abs(f + g * point_between(low, high)) >= xi, flagged)
            if same and high > low + ROUNDING:
                if region and low < region[-1][1] + 2 * ROUNDING:  # It continues the last one.
                    low = region.pop()[0]
                region.append((float(low), float(high)))
    return region


def log_mass(low: float, high: float) -> float:
    """ln P(low < Z < high) for a standard normal. Logs and lower tails keep the digits far out."""
    if low > 0:
        low, high = -high, -low
    log_low, log_high = special.log_ndtr([low, high])
    return float(log_high + np.log(-np.expm1(log_low - log_high)))


def selective_pvalue(z: float, std_error: float, region: list[Interval]) -> float:
    """The p-value (12): twice the smaller tail at z of the normal (9), truncated to the region."""
    if not any(low + ROUNDING < z < high - ROUNDING for low, high in region):
        raise ValueError("A residual lies exactly on the threshold. Choose another.")
    t, ends = z / std_error, np.array(region) / std_error
    below = special.logsumexp([log_mass(low, min(high, t)) for low, high in ends if low < t])
    above = special.logsumexp([log_mass(max(low, t), high) for low, high in ends if high > t])
    return float(2 * np.exp(min(below, above) - np.logaddexp(below, above)))


def analyze(
    X: Array, y: Array, sigma: float, delta: float, xi: float
) -> dict[int, tuple[list[Interval], float]]:
    """The region and the p-value of each flagged row, by its position from 0."""
    residuals, _ = piece_at(0.0, X, y, np.zeros(len(y)), delta)  # The fit to y itself.
    flagged = np.abs(residuals) >= xi  # (16)
    if np.linalg.matrix_rank(X[~flagged]) < X.shape[1]:
        raise ValueError("The unflagged rows do not determine a fit. Raise the threshold.")
    tests = {}
    for row in np.flatnonzero(flagged).tolist():
        # Section 2.4: η'y is the row's response less its prediction from the unflagged rows (4).
        eta = np.zeros(len(y))
        eta[row] = 1.0
        eta[~flagged] = -X[row] @ np.linalg.pinv(X[~flagged])
        z, std_error = float(eta @ y), sigma * float(np.linalg.norm(eta))
        # Section 2.5: the line a + b·z passes through y, and only η'y changes along it.
        b = eta / (eta @ eta)
        a = y - b * z
        region = truncation_region(X, a, b, delta, xi, flagged)
        tests[row] = region, selective_pvalue(z, std_error, region)
    return tests


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    X = np.column_stack([np.ones(20), rng.normal(size=20)])
    y = X @ [1.0, 2.0] + rng.normal(size=20)
    y[0] += 8  # The only real outlier.
    for loss, delta in ("LAD", 0.0), ("Huber", 1.0):
        for row, (region, p) in analyze(X, y, sigma=1.0, delta=delta, xi=1.2).items():
            intervals = " and ".join(f"({low:.2f}, {high:.2f})" for low, high in region)
            print(f"{loss}, row {row}: p = {p:.2g}, from the region {intervals}")
