"""Answer each printed question with ``cachelib``, and compare the printed key. One check a kind."""

import re
from collections import Counter
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

from assignments.exam._kit import Dice
from assignments.exam._questions import all_kinds
from cachelib import Network, paper, shared_link
from cachelib.beamforming import max_min_beamformer, zero_forcing_beam
from cachelib.placement import Subfile, place, subfile_shares
from cachelib.schedule import Schedule
from cachelib.schemes import complex_field, finite_field, max_min, uncoded
from tests.assignments.exam.reading import files, formulas, number, numbers, pieces, read, users

SEEDS = range(200)


def same(printed, true, within=1e-7):
    printed, true = np.asarray(printed, complex), np.asarray(true, complex)
    assert printed.shape == true.shape and abs(printed - true).max() <= within, (printed, true)


def same_beam(printed, true):
    same([np.linalg.norm(printed), abs(np.vdot(printed, true))], [1, 1])


def channels(given, *names):
    return np.transpose(given(*names))


def gains(H, beam):
    return [paper.weakest_gain((k,), H, beam) for k in range(H.shape[1])]


def db(snr):
    return 10 * np.log10(snr)


def capacity(snr):
    return float(finite_field.mac_rate([snr]))


def clear_least(values):
    """Return the place of the least value, which must be no tie."""
    least, second = np.argsort(values)[:2]
    assert values[second] - values[least] > 1e-3
    return least


def offered_logs(text):
    table = {int(x): float(y) for x, y in re.findall(r"log_2 (\d+) = ([\d.]+)", text)}
    same(list(table.values()), np.log2(list(table)), 0.05)
    return table


@cache
def stored(K, N, M):
    """The names in each user's cache."""
    return [set(Z) for Z in place(Network(K, 1, N, M), [bytes(70)] * N)]


def transmission(K, L, t, demands, S):
    (sent,) = (sent for sent in Schedule(K, L, t).transmissions(demands) if sent.group == S)
    return sent


def check_turns(given, key):
    H, snr = channels(given, "h[0]", "h[1]", "h[2]"), given("snr")
    alone = [max_min_beamformer(H[:, [k]]).gain for k in range(3)]
    same(numbers(key["listed(rates)"]), [capacity(snr * g) for g in alone])
    for mu, factor in ((given("mu"), 1), (key("doubling"), 2)):
        rate = uncoded.symmetric_rate(Network(3, 2, 3, 3 * mu), H, db(snr), dimensions=1)
        same(factor * key("symmetric"), rate)


def check_beam(given, key):
    H, w = channels(given, "h[1]", "h[2]"), given("unit(w)")
    same(np.linalg.norm(w), 1)
    same(key("g[1]", "g[2]"), gains(H, w))
    assert gains(H, w)[clear_least(gains(H, w))] > 0.01
    same(key("rate"), capacity(given("snr") * paper.weakest_gain((0, 1), H, w)))
    best = max_min_beamformer(H[:, users(given["alone"])])
    same_beam(key("unit(h[alone])"), best.vector)
    same(key("best"), best.gain)


def check_caches(given, key):
    (K, N, M), (file,) = given("K", "N", "M"), files(given["file"])
    net = Network(K, 1, N, M)
    assert key("t", "count") == [net.t, len(subfile_shares(net))]
    Z = [{name for name in names if name.file == file} for names in stored(K, N, M)]
    for user, row in key["table"]:
        assert pieces(row) == sorted(Z[int(user) - 1])
    useful = Z[given("other") - 1] - Z[given("asker") - 1]
    assert useful and pieces(key["listed(useful)"]) == sorted(useful)


def check_pieces(given, key):
    (K, N), (label,) = given("K", "N"), pieces(given['piece("A", label)'])
    shares = subfile_shares(Network(K, 1, N, key("M")))
    assert key("each") == shares[label.cached_by] * given("size")
    assert key("lacking") == sum(0 not in holders for holders in shares)
    assert key("new_count") == len(subfile_shares(Network(given("more"), 1, N, key("M"))))


def failing_users(t, demands, messages):
    """Let each user XOR its cache and the messages in every way, and see what it still lacks."""
    Z, failing = stored(4, 4, t), []
    for k in range(4):
        known = {frozenset()}
        for message in messages:
            known |= {each ^ (frozenset(message) - Z[k]) for each in known}
        wanted = {name for name in set.union(*Z) - Z[k] if name.file == demands[k]}
        if any(frozenset([name]) not in known for name in wanted):
            failing.append(k)
    return tuple(failing)


def check_mend(given, key):
    t, demands = given("t"), files(given["listed(demands.values())"])
    messages = [pieces(line) for line in given["schedule"].splitlines()]
    assert users(key["listed(failing)"]) == failing_users(t, demands, messages)
    right = [
        [Subfile(term.file, term.cached_by) for term in sent.streams[0].terms]
        for sent in Schedule(4, 1, t).transmissions(demands)
    ]
    # One subfile is in no message. No other place for it lets everybody decode.
    (missing,) = set(sum(right, [])) - set(sum(messages, []))
    repairs = []
    for n, message in enumerate(messages):
        mended = [missing if term.file == missing.file else term for term in message]
        if not failing_users(t, demands, [*messages[:n], mended, *messages[n + 1 :]]):
            repairs.append((n + 1, mended))
    assert repairs == [(key("number"), pieces(key["xor(right.values())"]))]
    net = Network(4, 1, 4, t)
    same(key("load", "plain"), [shared_link.load(net), shared_link.uncoded_load(net)])


def check_sharing(given, key):
    net = Network(given("K"), 1, given("N"), given("M"))
    same([key("low", "1 - share"), key("low + 1", "share")], sorted(net.memory_shares.items()))
    same(key("load"), shared_link.load(net))
    link = np.ones((1, net.users))
    same(key("rate"), max_min.symmetric_rate(net, link, db(2 ** given("C") - 1)))


def check_ruler(given, key):
    H = channels(given, "h1", "h2")
    matched = max_min_beamformer(H[:, users(given["strong"])]).vector
    same(key("matched[0]", "matched[1]"), gains(H, matched))
    best = max_min_beamformer(H)
    same_beam(key("unit(direction)"), best.vector)
    same(key("best"), best.gain)
    first, second, nearest, origin = key["grid"]
    same([first, abs(second), origin], [H[:, 0], abs(H[:, 1]), [0, 0]])
    same_beam(nearest / best.gain**0.5, best.vector)
    assert first @ second > 0


def check_multicast(given, key):
    rows = [line.split("|")[2:5] for line in given["gains"].splitlines()[2:]]
    H, beams = np.sqrt(np.array(rows, float)), np.eye(3)  # Each beam is one antenna.
    chosen = []
    for pair, beam, rate in key["table"]:
        weakest = np.array([paper.weakest_gain(users(pair), H, w) for w in beams])
        assert beam == "XYZ"[clear_least(-weakest)]
        same(number(rate), capacity(given("snr") * weakest.max()))
        chosen.append(weakest.max())

    def symmetric(snr):
        return 3 * paper.in_turn([capacity(snr * g) for g in chosen])

    same(key("symmetric"), symmetric(given("snr")))
    same(key("rise"), symmetric(given("factor") * 1e12) - symmetric(1e12), 0.05)


def check_null(given, key):
    H = channels(given, "h[1]", "h[2]", "h[3]")
    served = [given("a") - 1, given("b") - 1]
    u = zero_forcing_beam(H, served, users(given["nulled"]))
    same_beam(key("unit(u)"), u)
    heard = np.take(gains(H, u), served)
    same(key("g[a]", "g[b]"), heard)
    kept = heard / [max_min_beamformer(H[:, [k]]).gain for k in served]
    same(key("kept[a]", "kept[b]"), kept)
    assert key("nearer") - 1 == served[clear_least(kept)] and kept.min() > 0.01


def check_channel(given, key):
    H, snr = channels(given, "h[1]", "h[2]", "h[3]"), given("snr")
    for pair, *row in key["table"]:
        same([number(cell) for cell in row], gains(H, paper.bfv((0, 1, 2), users(pair), H)))
    same(key("rate"), paper.lemma_1((0, 1, 2), H, 1, snr))
    same(key("symmetric"), complex_field.symmetric_rate(Network(3, 2, 3, 1), H, db(snr)))


def check_unmix(given, key):
    demands, r = files(given["listed(demands.values())"]), given("r") - 1
    names = [
        [Subfile(*term[:2]) for term in stream.terms]
        for stream in transmission(3, 2, 1, demands, (0, 1, 2)).streams
    ]
    (unheard,) = (stream for stream in names if not stored(3, 3, 1)[r] & set(stream))
    assert pieces(key["listed(unheard)"]) == unheard
    heard = set(sum(names, [])) - set(unheard)
    symbols = dict(formula.split(" = ") for formula in formulas(given["listed(known)"]))
    assert set(pieces("".join(symbols))) == heard & stored(3, 3, 1)[r]
    symbols |= {key[f"wanted[{i}]"]: key[f"x[{i}]"] for i in (0, 1)}
    assert set(pieces("".join(symbols))) == heard
    for formula in formulas(given["heard"]):
        _, total, y = formula.replace("(", "*(").split(" = ")
        assert number(re.sub(r"[A-C]_\{\d\}", lambda name: symbols[name[0]], total)) == int(y)


def check_hears(given, key):
    (L, t), r = given("L", "t"), given("r") - 1
    demands = files(given["listed(demands.values())"])
    sent = transmission(5, L, t, demands, users(given["braces(S)"]))
    for (T, nulled, keeps, subtracts), stream in zip(key["table"], sent.streams, strict=True):
        assert (users(T), users(nulled)) == (stream.users, stream.nulled)
        heard = [Subfile(*term[:2]) for term in stream.terms if r not in stream.nulled]
        assert pieces(keeps) == [name for name in heard if name not in stored(5, 5, t)[r]]
        assert pieces(subtracts) == [name for name in heard if name in stored(5, 5, t)[r]]
    assert key("v") == len(sent.wanted_by(r))
    assert key("larger_v") == Schedule(20, given("larger"), t).streams_heard


def check_groups(given, key):
    schedule = Schedule(*given("K", "L", "t"))
    counts = [schedule.group_size, schedule.streams_sent, schedule.streams_heard]
    assert key("size", "q", "v", "J") == [*counts, schedule.mini_files]
    count, slow, low, high = given("count", "slow", "low", "high")
    assert count == schedule.group_count
    in_turn = paper.in_turn([low] * slow + [high] * (count - slow))
    same(key("symmetric"), schedule.subpacketization / schedule.streams_heard * in_turn)


def check_pentagon(given, key):
    a, b = given("gamma[1]", "gamma[2]")
    assert {1 + a, 1 + b, 1 + a + b} <= offered_logs(given["logs(offered)"]).keys()
    # Successive cancellation: the stream that goes first has the other as noise.
    corners = {2: (capacity(a), capacity(b / (1 + a))), 1: (capacity(a / (1 + b)), capacity(b))}
    same(key("corners[1]", "corners[2]"), [corners[2], corners[1]], 0.05)
    outline = [(0, 0), (capacity(a), 0), corners[2], corners[1], (0, capacity(b)), (0, 0)]
    same(key["grid"], outline, 0.06)
    rate = finite_field.mac_rate([a, b])
    same(key("effective"), rate, 0.05)
    slack = [capacity(a) - rate / 2, capacity(b) - rate / 2, capacity(a + b) - rate]
    assert key["wall"] == ["$R_1$", "$R_2$", "$R_1 + R_2$"][clear_least(slack)]
    assert key("first") == max(corners, key=lambda first: corners[first][given("last") - 1])


def check_joint(given, key):
    demands, r = files(given["listed(demands.values())"]), given("r") - 1
    c = [given("c[0]"), number(given["sign"] + given["abs(c[1])"])]
    # Build the library that the key describes, and send it.
    W = {(n, (r,), 0): bytes([int(given[f'cache["{f}"]'], 2)]) for n, f in enumerate("ABC")}
    for k, bits in enumerate(formulas(key["listed(file)"])):
        assert W.setdefault((demands[r], (k,), 0), bytes([int(bits, 2)])) == bytes([int(bits, 2)])
    pairs = [T for T in paper.subsets(range(3), 2) if r in T]
    sent = [paper.coded_message(W, demands, T) for T in pairs]
    for i, T in enumerate(pairs):
        assert pieces(given[f"sums[{i}]"]) == [(demands[k], paper.without(T, k)) for k in T]
        assert key[f"sent[{i}]"] == f"{sent[i][0]:03b}"
    clean = np.dot(c, [paper.psi(message)[-3:] for message in sent])
    same(numbers(given["listed(heard)"]), clean, 0.5)
    assert np.diff(sorted(np.dot(signs, c) for signs in product((1, -1), repeat=2))).min() >= 2


def check_bounds(given, key):
    schedule = Schedule(4, *given("L", "t"))
    assert (key("q"), 3) == (schedule.streams_sent, schedule.streams_heard)
    powers = np.array(numbers(given["listed(gains)"])) * given("snr") / schedule.streams_sent
    same(numbers(key["listed(powers)"]), powers)
    rate = finite_field.mac_rate(powers)
    same(key("effective"), rate, 0.05)
    sets = [B for size in (1, 2, 3) for B in combinations(range(3), size)]
    totals = [round(sum(powers[i] for i in B)) for B in sets]
    assert {1 + total for total in totals} <= offered_logs(given["logs(offered)"]).keys()
    slack = [capacity(total) - len(B) * rate / 3 for B, total in zip(sets, totals, strict=True)]
    assert users(key["braces(tight)"]) == sets[clear_least(slack)]
    powers[given("raised") - 1] *= 1.01
    assert key["verdict"] == ("Yes" if finite_field.mac_rate(powers) > rate + 1e-9 else "No")


def check_block(given, key):
    t, demands = given("t"), files(given["listed(demands.values())"])
    schedule = Schedule(5, 2, t)
    assert [users(given[f"braces(groups[{n}])"]) for n in (0, 1)] == schedule.groups()[:2]
    sent = transmission(5, 2, t, demands, users(given["braces(S)"]))
    rows = [(users(T), users(nulled), tuple(pieces(xor))) for T, nulled, xor in key["table"]]
    assert rows == list(sent.streams)
    same(key("per_xor"), 1 / len(sent.streams))
    same(key("per_term"), abs(complex_field.coefficients(schedule)[0, 0, 0]) ** 2)


def check_choose(given, key):
    net = Network.from_t(*given("K", "L", "t"))
    dof = np.array([scheme.dof(net) for scheme in (max_min, complex_field, finite_field)], float)
    same(numbers(key["listed(dof)"]), dof)
    offsets = np.array(given("offsets[0]", "offsets[1]", "offsets[2]"))
    assert 2.0 ** (offsets[2] - offsets[1]) >= net.t + 1  # Proposition 8.2
    rates = dof * (given("x") + offsets)
    same(numbers(key["listed(rates)"]), rates)
    assert key["winner"] == ["max-min", None, "the finite field"][clear_least(-rates)]
    same(*(dof * (key("crossing") + offsets))[:2])


def check_upgrade(given, key):
    K, L, N, M = given("K", "L", "N", "M")
    net = Network(K, L, N, M)
    same(numbers(key["listed(dof)"]), [s.dof(net) for s in (uncoded, max_min, finite_field)])
    offers = [Network(K, given("new_L"), N, M), Network(K, L, N, given("new_M"))]
    dof = np.array([finite_field.dof(offer) for offer in offers], float)
    same(key("by_antennas", "by_caches"), dof)
    assert key["winner"] == ["antennas", "caches"][clear_least(-dof)]


@cache
def drawn(name):
    return [all_kinds()[name].question(Dice(f"{seed} {name}")) for seed in SEEDS]


@pytest.mark.parametrize("name", all_kinds())
def test_every_answer_agrees_with_cachelib_and_the_seed_changes_it(name):
    assert f"check_{name}" in globals(), f"write check_{name} in this file"
    for question in drawn(name):
        given, key = read(all_kinds()[name], question)
        globals()[f"check_{name}"](given, key)
        assert not key.unread, "the check leaves out these answers"
        for _, step in (step for part in question.parts for step in part.steps):
            assert not re.search(r"[-+] -|\d\.\d{4}", step), "a step is badly printed"
    answers = Counter(question.answers for question in drawn(name))
    assert len(answers) >= 40 and max(answers.values()) <= len(SEEDS) / 10


@pytest.mark.parametrize(
    ("name", "choice", "options"),
    [
        ("choose", "winner", 2),
        ("upgrade", "winner", 2),
        ("pentagon", "wall", 3),
        ("bounds", "verdict", 2),
        ("null", "nearer", 3),
    ],
)
def test_a_choice_has_no_safe_guess(name, choice, options):
    winners = Counter(read(all_kinds()[name], question)[1][choice] for question in drawn(name))
    assert len(winners) == options and max(winners.values()) < 0.7 * len(SEEDS)
