from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from cachelib import Network, rayleigh
from cachelib.beamforming import equal_power_beams, group_rate, joint_beams
from cachelib.rates import rate_of
from cachelib.schemes import finite_field, max_min, optimized

EXAMPLE = Network(users=3, antennas=2, files=3, cache_size=1)


@pytest.mark.parametrize("setting", [(3, 2, 1), (4, 2, 1), (4, 3, 1.5), (3, 4, 0), (3, 1, 1)])
@pytest.mark.parametrize("kind", ["complex", "small integers", "path loss"])
def test_never_below_the_schemes_that_it_contains(setting, kind):
    net, snr_db = Network.from_t(*setting), [-40, 0, 15, 60]
    H = rayleigh(net, 10, rng=0)
    H = {"small integers": H.real.round(), "path loss": H * 0.01 ** np.arange(net.users)}.get(
        kind, H
    )
    paper, multicast = (s.symmetric_rate(net, H, snr_db) for s in (finite_field, max_min))
    rates = optimized.symmetric_rate(net, H, snr_db)
    assert (rates >= paper).all()
    either = optimized.symmetric_rate(net, H, snr_db, take_turns=True)
    assert (either >= np.maximum(rates, multicast) * (1 - 1e-6)).all()
    # Falling back on zero-forcing is enough for the above. Only a real search also matches
    # zero-forcing with better powers.
    shared = replace(finite_field.describe(net), beams=zero_forcing_with_better_powers)
    better = rate_of(shared, H, snr_db)
    assert (rates >= 0.97 * better).all()
    if kind == "path loss" and net.antennas > 1:
        assert np.median(better / paper) > 1.1


def zero_forcing_with_better_powers(sent, H, snr):
    """Give each stream power in inverse proportion to the gain of its weakest user."""
    W = equal_power_beams(sent, H, snr)
    heard = abs(H.conj().mT @ W)
    weakest = [heard[..., list(s.users), i].min(axis=-1) for i, s in enumerate(sent.streams)]
    W = W / (np.stack(weakest, axis=-1)[..., None, :] + 1e-30)
    return W * np.sqrt(snr) / np.linalg.norm(W, axis=(-2, -1), keepdims=True)


def test_the_rate_follows_from_each_groups_beams():
    net = Network.from_t(4, 2, 1)
    H = rayleigh(net, rng=1)[0]
    groups = [H[:, S] for S in combinations(range(4), 3)]
    time = sum(2 / 8 / group_rate(G, 1, joint_beams(G, 1, 20)) for G in groups)
    assert optimized.symmetric_rate(net, H, 20) == pytest.approx(1 / time, rel=1e-4)


def test_mean_rate_against_the_best_of_the_paper():
    H, snr_db = rayleigh(EXAMPLE, 1500, rng=0), np.arange(0, 31, 5)
    means = [s.symmetric_rate(EXAMPLE, H, snr_db).mean(0) for s in (max_min, finite_field)]
    lead = optimized.symmetric_rate(EXAMPLE, H, snr_db).mean(0) / np.max(means, axis=0)
    assert (lead[:2] > 0.99).all() and (lead[2:] > 1).all() and lead[4] > 1.12


def test_taking_turns_on_parallel_users_is_max_min_delivery():
    H, library = [[1, 2, 1], [1, 2, -1]], [bytes([n]) * 30 for n in range(3)]
    rate = optimized.symmetric_rate(EXAMPLE, H, 30, take_turns=True)
    assert rate == pytest.approx(max_min.symmetric_rate(EXAMPLE, H, 30))
    result = optimized.deliver(EXAMPLE, library, [0, 1, 2], H, 30, rng=0, take_turns=True)
    assert result.files == library
    assert result.channel_uses == 3 * 10 * 4
    assert optimized.deliver(EXAMPLE, library, [0, 1, 2], H, take_turns=True).files == library


def test_the_link_takes_turns_on_just_the_channels_where_the_rate_does():
    description = optimized.describe(EXAMPLE, take_turns=True)
    (sent,), H = description.transmissions(range(3)), rayleigh(EXAMPLE, 12, rng=0)
    lead = max_min.symmetric_rate(EXAMPLE, H, 5) / optimized.symmetric_rate(EXAMPLE, H, 5)
    chosen = [len(description.aim(sent, one, 5)) == 3 for one in H]
    assert chosen == list(lead > 1) and 0 < sum(chosen) < len(H)


@pytest.mark.parametrize("setting", [(4, 2, 1), (4, 2, 1.5), (3, 4, 1)])
def test_a_search_gives_the_usual_rate_and_beams_and_remembers_them_for_its_own_channel(setting):
    net = Network.from_t(*setting)
    H, other = rayleigh(net, 2, rng=0)
    rate, description = optimized.search(net, H, 20)
    assert rate == optimized.symmetric_rate(net, H, 20)
    sent = description.transmissions(range(net.users))
    for one, G, snr_db in [
        (sent[0], H, 20),
        (sent[-1], H, 20),
        (sent[0], H, 5),
        (sent[0], other, 20),
    ]:
        ((_, W),), ((_, usual),) = (
            d.aim(one, G, snr_db) for d in (description, optimized.describe(net))
        )
        np.testing.assert_allclose(abs(W.T @ G.conj()), abs(usual.T @ G.conj()), atol=1e-3)


def test_delivery_spends_the_snr_and_gives_a_far_user_more_of_it():
    H = np.array([[1, 1j, 1 + 1j], [2, -1, 0.5j]]) * [1, 1, 0.1]
    library = [np.random.default_rng(n).bytes(6000) for n in range(3)]
    ours, theirs = (
        s.deliver(EXAMPLE, library, [0, 1, 2], H, 34, 0) for s in (optimized, finite_field)
    )
    assert ours.power == pytest.approx(10**3.4, rel=0.02)
    assert ours.bit_errors[2] < theirs.bit_errors[2]


def test_too_much_work_is_refused_at_once():
    with pytest.raises(ValueError, match="matrix entries"):
        optimized.symmetric_rate(Network.from_t(14, 6, 3), np.ones((6, 14)), 20)
