"""Zero-forcing rates at K=8, L=3, t=2: cachelib against a loop over channels, groups and beams."""

from itertools import combinations
from math import comb
from time import process_time

import numpy as np

from cachelib import Network, rayleigh
from cachelib.schemes import complex_field, finite_field

K, L, t, SNR_DB = 8, 3, 2, 20


def loop(H: np.ndarray, finite: bool) -> float:
    """Theorem 1 or 2 for one channel, with one SVD for each beam."""
    snr, v, q = 10 ** (SNR_DB / 10), comb(t + L - 1, t), comb(t + L, t + 1)
    b = np.arange(1, v + 1)
    time = 0.0
    for S in combinations(range(K), t + L):
        heard: dict[int, list[float]] = {r: [] for r in S}
        for T in combinations(S, t + 1):
            u = np.linalg.svd(H[:, [k for k in S if k not in T]])[0][:, -1]
            for r in T:
                heard[r].append(abs(np.vdot(H[:, r], u)) ** 2)
        gains = np.array(list(heard.values()))
        if finite:
            time += 1 / np.min(v / b * np.log2(1 + snr / q * np.sort(gains).cumsum(axis=1)))
        else:
            time += 1 / np.log2(1 + snr / (t + L) * gains.min())
    return comb(K, t) * comb(K - t - 1, L - 1) / v / time


def main() -> None:
    net = Network.from_t(K, L, t)
    H = rayleigh(net, draws=10_000, rng=0)
    for scheme in (complex_field, finite_field):
        start = process_time()
        expected = [loop(one, scheme is finite_field) for one in H[:100]]
        middle = process_time()
        rates = scheme.symmetric_rate(net, H, SNR_DB)
        slow, fast = (middle - start) / len(expected), (process_time() - middle) / len(H)
        np.testing.assert_allclose(rates[:100], expected)
        print(f"{scheme.__name__}: {slow * 1e6:.0f} µs / {fast * 1e6:.0f} µs = {slow / fast:.0f}×")


if __name__ == "__main__":
    main()
