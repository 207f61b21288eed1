"""Max-min beams at L=3: cachelib, rounding included, against the relaxation alone in cvxpy."""

from time import process_time

import cvxpy as cp
import numpy as np

from cachelib import Network, max_min_beamformer, rayleigh

L = 3


def relaxation(outers: list) -> cp.Problem:
    """The relaxed problem for the matrices h h^H, given as arrays or as parameters."""
    W, gain = cp.Variable((L, L), hermitian=True), cp.Variable()
    served = [cp.real(cp.trace(outer @ W)) >= gain for outer in outers]
    return cp.Problem(cp.Maximize(gain), [*served, cp.real(cp.trace(W)) == 1, W >> 0])


def compare(users: int) -> None:
    H = rayleigh(Network.from_t(users, L, 0), draws=2000, rng=0)
    outers = np.einsum("dik,djk->dkij", H[:30], H[:30].conj())
    parameters = [cp.Parameter((L, L), complex=True) for _ in range(users)]
    reused = relaxation(parameters)

    def solve_again(matrices: np.ndarray) -> None:
        for parameter, matrix in zip(parameters, matrices, strict=True):
            parameter.value = matrix
        reused.solve(cp.CLARABEL)

    solve_again(outers[0])  # compiles the problem
    start = process_time()
    bounds = [relaxation(list(one)).solve(cp.CLARABEL) for one in outers]
    built = (process_time() - start) / len(outers)
    start = process_time()
    for one in outers:
        solve_again(one)
    parametrised = (process_time() - start) / len(outers)
    start = process_time()
    beam = max_min_beamformer(H)
    ours = (process_time() - start) / len(H)
    error = np.max(abs(beam.upper_bound[: len(bounds)] / bounds - 1))
    print(
        f"{users} users: {ours * 1e6:.0f} µs, {built / ours:.0f}× built, "
        f"{parametrised / ours:.0f}× parametrised, bounds within {error:.0e}"
    )


if __name__ == "__main__":
    for users in (3, 4, 6, 8):
        compare(users)
