"""Typed arrays, teams and the cyclic scheme."""

from fractions import Fraction
from itertools import product
from math import comb, gcd, inf, log2

import numpy as np
import pytest

from cachelib import DeliveryArray, Network, rayleigh
from cachelib.arrays import maddah_ali_niesen
from cachelib.schemes import Description, cyclic, from_array, max_min, teams

RING = DeliveryArray([["*", 0, 1], [1, "*", 0], [0, 1, "*"]])


def plain_rate(table, H, snr):
    """The rate of an array, with one least-squares solve for each beam."""
    time = 0
    for slot in np.unique(table[table >= 0]):
        rows, users = np.nonzero(table == slot)
        need = 0
        for row, k in zip(rows, users, strict=True):
            others = H[:, [j for j in users if j != k and table[row, j] >= 0]]
            need += np.linalg.norm(H[:, k] - others @ np.linalg.lstsq(others, H[:, k])[0]) ** -2
        time += 1 / log2(1 + snr / need)
    return len(table) / time


def pieces(scheme, K, alpha, t):
    """The number of pieces that the literature gives, or None where there is no such array."""
    if scheme is teams:
        return comb(K // alpha, t // alpha) if K % alpha == t % alpha == 0 else None
    return K * (t + alpha) // gcd(K, t, alpha) ** 2 if t <= alpha else None


@pytest.mark.parametrize("K, L, t", [(3, 1, 1), (5, 1, 2), (4, 3, 1), (3, 1, 0), (3, 1, 3)])
def test_the_array_of_maddah_ali_and_niesen_with_xors_is_their_scheme(K, L, t):
    net, files = Network.from_t(K, L, t), [bytes([n]) * 30 for n in range(K)]
    scheme, H = from_array(maddah_ali_niesen(K, t), combine="xor"), rayleigh(net, 3, rng=0)
    assert scheme.symmetric_rate(net, H, 10) == pytest.approx(max_min.symmetric_rate(net, H, 10))
    assert scheme.dof(net) == max_min.dof(net)
    assert scheme.deliver(net, files, range(K), H[0]).files == files


def test_an_xor_spares_the_power_that_added_signals_share():
    array, net = maddah_ali_niesen(3, 1), Network.from_t(3, 1, 1)
    for combine, sinr in (("alone", 5), ("xor", 10)):
        rate = from_array(array, combine=combine).symmetric_rate(net, [[1, 1, 1]], 10)
        assert rate == pytest.approx(log2(1 + sinr))


def test_only_pieces_with_the_same_nulls_are_xored():
    array = DeliveryArray([["*", 0, 1], [0, "*", 2], [1, 3, "*"], ["*", "*", 0], [4, 5, "*"]])
    first = array.xored().transmissions(range(3))[0]
    assert [(s.users, s.nulled) for s in first.streams] == [((0, 1), (2,)), ((2,), ())]
    net, files = Network(3, 2, 5, 2), [bytes([n]) * 30 for n in range(5)]
    result = from_array(array, combine="xor").deliver(
        net, files, [4, 0, 2], rayleigh(net, rng=0)[0]
    )
    assert result.files == [files[4], files[0], files[2]]


def test_an_xor_that_would_xor_nothing_is_pointed_out():
    with pytest.warns(UserWarning, match=r"XORs nothing.*array\.xored\(\)"):
        Description(Network.from_t(3, 1, 1), [(1, maddah_ali_niesen(3, 1))], combine="xor")
    with pytest.raises(ValueError, match="No slot has two pieces with the same nulls"):
        from_array(RING, combine="xor")
    with pytest.raises(ValueError, match="combine must be one of"):
        from_array(RING, combine="XOR")


def test_an_array_that_takes_long_says_so_first():
    with pytest.warns(UserWarning, match="256 beams of up to 255 nulls"):
        teams.describe(Network.from_t(256, 256, 0))


def test_reference_values():
    A, B = [[1, 1j, 1 + 1j], [2, -1, 0.5j]], [[2 + 1j, 3 + 1j, -2 + 1j, -1j], [-2, 2, 3, 1j]]
    ring = from_array(RING).symmetric_rate(Network.from_t(3, 2, 1), A, 20)
    assert ring == pytest.approx(7.66638, abs=1e-5)
    for scheme in (from_array([["*", "*", 0, 0], [0, 0, "*", "*"]]), teams):
        rate = scheme.symmetric_rate(Network.from_t(4, 2, 2), B, 20)
        assert rate == pytest.approx(7.44443, abs=1e-5)


@pytest.mark.parametrize(
    "scheme, setting, alpha, means",
    [
        (teams, (12, 4, 4), 4, [0.58, 2.4, 5.4]),
        (teams, (12, 4, 4), 2, [1.65, 3.9, 6.4]),
        (cyclic, (6, 3, 2), 3, [0.77, 3.3, 7.3]),
    ],
)
def test_mean_rates(scheme, setting, alpha, means):
    net = Network.from_t(*setting)
    rates = scheme.symmetric_rate(net, rayleigh(net, 3000, rng=0), [10, 20, 30], dimensions=alpha)
    assert rates.mean(axis=0) == pytest.approx(means, abs=0.1)


@pytest.mark.parametrize("scheme", [teams, cyclic])
@pytest.mark.parametrize("K", range(1, 8))
def test_every_small_network(scheme, K):
    rng = np.random.default_rng(K)
    for L, t in product(range(1, K + 2), range(K)):
        net, alpha = Network.from_t(K, L, t), min(L, K - t)
        if (F := pieces(scheme, K, alpha, t)) is None:
            for function in (scheme.array, scheme.dof, scheme.describe):
                with pytest.raises(ValueError, match="dimensions"):
                    function(net)
            continue
        table = scheme.array(net).table
        assert table.shape == (F, K) and (np.sum(table < 0, axis=0) * K == F * t).all()
        for slot in range(table.max() + 1):
            rows, users = np.nonzero(table == slot)
            assert len(set(users)) == len(users) == t + alpha
            assert np.sum(table[np.ix_(rows, users)] >= 0, axis=1).max() <= alpha
        assert scheme.dof(net) == Fraction(F, int(table.max()) + 1) == scheme.describe(net).dof
        if alpha + 1 >= L:  # further antennas leave the array as it is
            H, demands = rayleigh(net, rng=rng)[0], rng.integers(K, size=K)
            assert scheme.symmetric_rate(net, H, 20) == pytest.approx(plain_rate(table, H, 100))
            library = [rng.bytes(F + n) for n in range(K)]
            assert scheme.deliver(net, library, demands, H).files == [library[d] for d in demands]


@pytest.mark.parametrize("scheme, setting", [(teams, (100, 10, 20)), (cyclic, (100, 20, 20))])
def test_a_hundred_users_get_their_files(scheme, setting):
    net, rng = Network.from_t(*setting), np.random.default_rng(0)
    library, H = [rng.bytes(200) for _ in range(100)], rayleigh(net, rng=rng)[0]
    assert scheme.deliver(net, library, range(100), H, snr_db=65, rng=rng).files == library


def test_random_arrays_with_slots_of_every_size():
    rng = np.random.default_rng(0)
    for _ in range(25):
        F, K = (int(n) for n in rng.integers(2, 6, size=2))
        columns = [rng.permutation([-1, *3 * rng.permutation(F + 1)[: F - 1]]) for _ in range(K)]
        array = DeliveryArray(np.transpose(columns))
        net, mine = Network(K, array.antennas + int(rng.integers(3)), F, 1), from_array(array)
        H, library = rayleigh(net, rng=rng)[0], [rng.bytes(23) for _ in range(F)]
        assert mine.symmetric_rate(net, H, 10) == pytest.approx(plain_rate(array.table, H, 10))
        demands = rng.integers(F, size=K)
        assert mine.deliver(net, library, demands, H).files == [library[d] for d in demands]


def test_all_users_of_a_slot_have_the_sinr_of_the_formula():
    net, array = Network.from_t(4, 2, 2), DeliveryArray([["*", "*", 0, 0], [0, 0, "*", "*"]])
    H = rayleigh(net, rng=3)[0] * [1, 0.1, 3, 1]
    library = [np.random.default_rng(n).bytes(4000) for n in range(4)]
    result = from_array(array).deliver(net, library, range(4), H, snr_db=50, rng=0)
    sinr = 2 ** (plain_rate(array.table, H, 1e5) / 2) - 1
    for (y,) in result.constellations:
        noise = y - (np.sign(y.real) + 1j * np.sign(y.imag)) / 2**0.5
        assert 1 / np.mean(abs(noise) ** 2) == pytest.approx(sinr, rel=0.06)
    assert result.power == pytest.approx(1e5, rel=0.03) and result.channel_uses == 4 * 2000


def test_parallel_users_matter_only_where_a_null_must_part_them():
    """Users 0 and 1 cancel each other, and user 2's beam avoids both with a single null."""
    array = DeliveryArray([["*", 0, "*"], [0, "*", "*"], [1, 2, 0], ["*", "*", 3]])
    net, mine, library = Network(3, 3, 4, 2), from_array(array), [b"12345678"] * 4
    H = np.array([[1, 0.3j, 1], [2, 0.6j, 0], [0.7, 0.21j, 1j]])
    assert mine.symmetric_rate(net, H, 20) == pytest.approx(plain_rate(array.table, H, 100))
    assert mine.deliver(net, library, range(3), H).files == library[:3]
    assert mine.symmetric_rate(net, H[:, [0, 2, 1]], 200) == 0
    with pytest.raises(ValueError, match=r"users \[2\]"):
        mine.deliver(net, library, range(3), H[:, [0, 2, 1]])


def test_nearly_parallel_users_are_still_parted():
    net, library = Network.from_t(2, 2, 0), [b"left", b"right"]
    H = np.array([[0.6, 0.6 - 0.8e-9], [0.8, 0.8 + 0.6e-9]])
    assert teams.symmetric_rate(net, H, 200) == pytest.approx(log2(1 + 100 / 2), rel=1e-5)
    assert teams.deliver(net, library, [0, 1], H).files == library


@pytest.mark.parametrize("scheme", [teams, cyclic])
def test_degenerate_and_impossible_networks(scheme):
    net, full = Network.from_t(4, 2, 2), Network.from_t(5, 3, 5)
    assert scheme.symmetric_rate(net, rayleigh(net, rng=0)[0] * [1, 0, 1, 1], 20) == 0
    assert scheme.symmetric_rate(full, np.zeros((3, 5)), 20) == scheme.dof(full) == inf
    with pytest.raises(ValueError, match="whole t, not 3/2"):
        scheme.array(Network.from_t(4, 2, 1.5))
    huge = Network.from_t(5000, 1000, 8)
    assert scheme.dof(huge, dimensions=8) == Fraction(16, 4992)
    with pytest.raises(ValueError, match="entries in a delivery array"):
        scheme.array(huge, dimensions=8 if scheme is cyclic else 4)


def test_teams_that_do_not_divide_are_offered_the_sizes_that_do():
    with pytest.raises(ValueError, match="Pass dimensions=2 or 1"):
        teams.dof(Network.from_t(12, 3, 4))
    assert teams.array(Network.from_t(5, 3, 2), dimensions=1) == maddah_ali_niesen(5, 2)


def test_every_function_refuses_a_network_that_the_array_does_not_fit():
    mine, net, H = from_array(RING), Network(3, 1, 3, 1), np.ones((1, 3))
    calls = [(mine.dof,), (mine.symmetric_rate, H, 0), (mine.deliver, [b""] * 3, range(3), H)]
    for function, *arguments in calls:
        with pytest.raises(ValueError, match="In slot 0, row 2 goes to user 0"):
            function(net, *arguments)
