r"""The semidefinite relaxation of the max-min problem, in a form that is well scaled.

Users are given as unit vectors :math:`g_k` with levels :math:`0 < c_k \le 1`, and the problem is

.. math:: \min \operatorname{tr} W \quad \text{s.t.} \quad g_k^H W g_k \ge c_k, \ W \succeq 0.

Its dual maximises :math:`c \cdot y` over :math:`y \ge 0` with
:math:`Z = I - \sum_k y_k g_k g_k^H \succeq 0`. Both solvers return W and y.
"""

import warnings

import numpy as np

from .._checks import Complex, Real

_FINAL_WEIGHT = 1e8
_MAX_STEPS = 400


def weighted_sum(G: Complex, y: Real) -> Complex:
    """Return Σ y_k g_k g_k^H."""
    return (G * y[:, None, :]) @ G.conj().mT


def solve_with_numpy(G: Complex, c: Real) -> tuple[Complex, Real]:
    """Maximise τ c·y + log det Z + Σ log y by damped Newton steps, raising τ as they settle.

    At the maximum W = Z⁻¹/τ is feasible, and within (L + users)/τ of optimal.
    """
    draws, L, users = G.shape
    y = np.full((draws, users), 0.5 / users)
    weight = np.full(draws, 10.0)
    active = np.arange(draws)
    for _ in range(_MAX_STEPS):
        if active.size == 0:
            break
        g, now = G[active], y[active]
        A = g.conj().mT @ np.linalg.solve(np.eye(L) - weighted_sum(g, now), g)
        # Gradient and Hessian for relative changes of y, which keeps the Hessian above I.
        gradient = now * (weight[active, None] * c[active] - A.diagonal(0, 1, 2).real) + 1
        hessian = (A.real**2 + A.imag**2) * now[:, :, None] * now[:, None, :]
        hessian += np.eye(users) * (1 + 1e-14 * hessian)  # repeated users must not make it singular
        step = np.linalg.solve(hessian, gradient[..., None])[..., 0]
        decrement = np.sqrt(np.abs(np.sum(gradient * step, axis=-1)))
        y[active] = now * (1 + step / (1 + decrement[:, None]))
        final = weight[active] >= _FINAL_WEIGHT
        weight[active[~final & (decrement < 1)]] *= 10
        active = active[~(final & (decrement < 1e-4))]
    return np.linalg.inv(np.eye(L) - weighted_sum(G, y)) / weight[:, None, None], y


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
