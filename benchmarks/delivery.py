"""Time and peak memory to deliver three files through Examples 1 and 2, at two file sizes."""

import tracemalloc
from time import process_time

import numpy as np

from cachelib import Network
from cachelib.schemes import complex_field, finite_field


def main() -> None:
    net, H = Network(3, 2, 3, 1), np.array([[1, 1j, 1 + 1j], [2, -1, 0.5j]])
    for scheme in (complex_field, finite_field):
        for megabytes in (1, 10):
            library = [np.random.default_rng(n).bytes(megabytes * 10**6) for n in range(3)]
            tracemalloc.start()
            start = process_time()
            scheme.deliver(net, library, [0, 1, 2], H, snr_db=20, rng=0)
            seconds, peak = process_time() - start, tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(f"{scheme.__name__}, {megabytes} MB: {seconds:.1f} s, {peak / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
