from fractions import Fraction

import numpy as np
import pytest

from cachelib import Network
from cachelib.placement import place
from cachelib.shared_link import decode, encode, load, uncoded_load


@pytest.mark.parametrize("seed", range(60))
def test_every_user_decodes_its_file(seed):
    rng = np.random.default_rng(seed)
    K, N = rng.integers(1, 7, size=2)
    net = Network(K, 1, N, Fraction(int(rng.integers(4 * N + 1)), 4))
    library = [rng.bytes(rng.choice([0, 1, 13, 200])) for _ in range(N)]
    demands = rng.integers(N, size=K)
    messages = encode(net, library, demands)
    lengths = [len(file) for file in library]
    for k, cache in enumerate(place(net, library)):
        assert decode(net, k, cache, messages, demands, lengths) == library[demands[k]]


@pytest.mark.parametrize("t", [0, 0.5, 1, 1.25, 2, 3.5, 4])
def test_load_counts_the_bytes_sent(t):
    net = Network.from_t(4, 1, t)
    messages = encode(net, [bytes(960)] * 4, range(4))
    assert sum(map(len, messages.values())) == load(net) * 960


def test_closed_forms_work_for_thousands_of_users():
    net = Network(5000, 1, 100, 10)
    assert (load(net), uncoded_load(net)) == (Fraction(4500, 501), 4500)


def test_bad_requests_are_named():
    net, library = Network(2, 1, 2, 1), [b"ab", b"cd"]
    with pytest.raises(ValueError, match=r"demands\[1\] is 2"):
        encode(net, library, [0, 2])
    with pytest.raises(ValueError, match="cache lacks A₁"):
        decode(net, 0, place(net, library)[1], encode(net, library, [0, 1]), [0, 1], [2, 2])
