r"""The semidefinite relaxation of the max-min problem, in a form that is well scaled.

Users are given as unit vectors :math:`g_k` with levels :math:`0 < c_k \le 1`, and the problem is

.. math:: \min \operatorname{tr} W \quad \text{s.t.} \quad g_k^H W g_k \ge c_k, \ W \succeq 0.

Its dual maximises :math:`c \cdot y` over :math:`y \ge 0` with
:math:`Z = I - \sum_k y_k g_k g_k^H \succeq 0`. Both solvers return W and y.
"""

import warnings
from collections.abc import Callable

import numpy as np

from .._checks import Complex, Real

_GAP = 1e-7
_MAX_STEPS = 60

_Solver = Callable[[Real], tuple[Real, Complex, Complex]]
"""Maps the right side of Newton's equations to the changes dy and dZ, and to W dZ Z⁻¹."""


def weighted_sum(G: Complex, y: Real) -> Complex:
    """Return Σ y_k g_k g_k^H."""
    return (G * y[:, None, :]) @ G.conj().mT


def relative_gains(G: Complex, c: Real, beams: Complex) -> Real:
    """Entry ``[problem, k, n]`` is the gain of user k over its level, on column n of ``beams``."""
    power = np.vecdot(beams.mT, beams.mT).real
    return abs(G.conj().mT @ beams) ** 2 / (c[..., None] * power[:, None])


def upper_bound(G: Complex, c: Real, y: Real) -> Real:
    """Return what no unit beam's least |g_k^H w|²/c_k exceeds. Any weights y ≥ 0 will do."""
    return np.linalg.eigvalsh(weighted_sum(G, y))[:, -1] / np.vecdot(c, y)


def _for_each_user(G: Complex, W: Complex, inverse: Complex, ratio: Real) -> _Solver:
    """Solve Newton's equations as they stand, with one unknown for each user.

    Their matrix is diag(s/y) + M, where M_jk is the real part of g_j^H W g_k · g_k^H Z⁻¹ g_j.
    """
    rows = G.conj().mT
    system = ((rows @ W @ G) * (rows @ inverse @ G).conj()).real
    diagonal = np.einsum("dkk->dk", system)
    diagonal += ratio + 1e-14 * diagonal  # repeated users must not make it singular

    def solve(lacking: Real) -> tuple[Real, Complex, Complex]:
        dy = np.linalg.solve(system, lacking[..., None])[..., 0]
        dZ = weighted_sum(G, -dy)
        return dy, dZ, W @ dZ @ inverse

    return solve


def _for_each_entry(G: Complex, left: Complex, right: Complex, ratio: Real) -> _Solver:
    """Solve them for an L × L matrix U, which is less work when the users are many.

    With W = left left^H and Z⁻¹ = right^H right, M is BᵀB, where column k of B lists the real and
    imaginary parts of left^H g_k g_k^H right^H. The unknown is U = B dy (Woodbury's identity).
    """
    draws, L, users = G.shape
    first, second = G.mT @ left.conj(), G.mT @ right.mT
    B = (first[..., None] * second.conj()[..., None, :]).reshape(draws, users, -1).view(float).mT
    ratio = ratio + 1e-14 * np.vecdot(B.mT, B.mT)
    scaled = B / ratio[:, None]
    system = scaled @ B.mT + np.eye(2 * L**2)

    def solve(lacking: Real) -> tuple[Real, Complex, Complex]:
        u = np.linalg.solve(system, scaled @ lacking[..., None]).mT
        dy = (lacking - (u @ B)[:, 0]) / ratio
        # Near the optimum dy has lost too many digits to give W dZ Z⁻¹, but U has not.
        U = u[:, 0].view(complex).reshape(draws, L, L)
        return dy, weighted_sum(G, -dy), -left @ U @ right

    return solve


def _newton_step(
    G: Complex, c: Real, W: Complex, left: Complex, right: Complex, vectors: Real, mu: Real
) -> tuple[Complex, Real]:
    """Return the changes of (W, Z) and (s, y) that aim at WZ = μI and s_k y_k = μ."""
    (L, users), (s, y), inverse = G.shape[-2:], vectors, right.conj().mT @ right
    if users > 2 * L**2 + 8:
        solve = _for_each_entry(G, left, right, s / y)
    else:
        solve = _for_each_user(G, W, inverse, s / y)

    def towards(aim_W: Complex, aim_s: Real) -> tuple[Complex, Complex, Real, Real]:
        dy, dZ, product = solve(c + aim_s - np.vecdot(G.mT, (aim_W @ G).mT).real)
        dW = aim_W - W - product
        return (dW + dW.conj().mT) / 2, dZ, aim_s - s - s * dy / y, dy

    # Newton's method drops the products of two changes. A first step, to μ = 0, estimates them.
    dW, dZ, ds, dy = towards(np.zeros_like(W), np.zeros_like(s))
    dW, dZ, ds, dy = towards(mu[..., None] * inverse - dW @ dZ @ inverse, (mu - ds * dy) / y)
    return np.array([dW, dZ]), np.array([ds, dy])


def solve_with_numpy(G: Complex, c: Real) -> tuple[Complex, Real]:
    """Close the gap between both problems by a primal-dual interior-point method.

    With the slacks s_k = g_k^H W g_k − c_k, the gap is tr WZ + s·y. Each step aims at WZ = μI and
    s_k y_k = μ for a smaller μ, and stops short of where W, Z, s or y would cease to be positive.
    """
    draws, L, users = G.shape
    identity = np.eye(L)
    solved_W, solved_y = np.empty((draws, L, L), dtype=complex), np.empty((draws, users))
    y = np.full((draws, users), 0.5 / users)
    # The first axis pairs each variable of the problem with its partner in the dual.
    matrices = np.array([np.tile(2 * identity, (draws, 1, 1)), identity - weighted_sum(G, y)])
    vectors = np.array([2 - c, y])
    active, length = np.arange(draws), np.full(draws, 0.5)
    for _ in range(_MAX_STEPS):
        (W, Z), (s, y) = matrices, vectors
        solved_W[active], solved_y[active] = W, y
        gap = np.vecdot(W, Z).real.sum(axis=-1) + np.vecdot(s, y)
        going = gap > _GAP * np.vecdot(c, y)
        if not going.any():
            break
        if not going.all():
            active, G, c, gap, length = (a[going] for a in (active, G, c, gap, length))
            matrices, vectors = matrices[:, going], vectors[:, going]

        matrices += 1e-13 * identity  # so that rounding cannot make them singular
        roots = np.linalg.cholesky(matrices)
        whiten = np.linalg.inv(roots)
        mu = gap / (L + users) * np.maximum((1 - length) ** 2, 0.05)  # short steps: aim less far
        by_matrices, by_vectors = _newton_step(
            G, c, matrices[0], roots[0], whiten[1], vectors, mu[:, None]
        )
        # A whole step would take this fraction off whichever eigenvalue or entry falls fastest.
        fall = -np.minimum(
            np.linalg.eigvalsh(whiten @ by_matrices @ whiten.conj().mT)[..., 0],
            (by_vectors / vectors).min(axis=-1),
        )
        lengths = 0.95 / np.maximum(fall, 0.95)
        matrices += lengths[..., None, None] * by_matrices
        vectors += lengths[..., None] * by_vectors
        length = lengths.min(axis=0)
    return solved_W, solved_y


def solve_with_cvxpy(G: Complex, c: Real) -> tuple[Complex, Real]:
    """Build and solve one cvxpy problem for each channel: slow, and easy to trust."""
    try:
        import cvxpy as cp
    except ImportError:
        raise ImportError('solver="cvxpy" needs cvxpy: install it, or use "numpy".') from None

    matrices, duals = [], []
    for g, levels in zip(G, c, strict=True):
        W = cp.Variable((len(g), len(g)), hermitian=True)
        served = cp.real(cp.diag(g.conj().T @ W @ g)) >= levels
        with warnings.catch_warnings():  # gain and bound are recomputed, so they hold regardless
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            cp.Problem(cp.Minimize(cp.real(cp.trace(W))), [served, W >> 0]).solve(cp.CLARABEL)
        matrices.append(W.value)
        duals.append(np.maximum(served.dual_value, 0))
    return np.array(matrices), np.array(duals)
