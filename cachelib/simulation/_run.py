"""The sweep: draw channels in chunks, rate every scheme on each, and pool the moments."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import combinations
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .._checks import Complex, Real, Seed
from ..channels import rayleigh
from ..network import Network, check_network
from ..schemes import complex_field, finite_field, max_min
from ._execution import in_order, progress_bar
from ._moments import Moments
from ._results import Sweep

RateFunction = Callable[[Network, Complex, Real], ArrayLike]
Schemes = Sequence[ModuleType] | Mapping[str, ModuleType | RateFunction]
Channels = Callable[[Network, int, np.random.Generator], ArrayLike] | ArrayLike


def sweep(
    net: Network,
    snr_db: ArrayLike,
    *,
    schemes: Schemes = (max_min, complex_field, finite_field),
    draws: int | None = None,
    channels: Channels = rayleigh,
    rng: Seed = 0,
    executor: Executor | None = None,
    progress: bool | None = None,
    chunk_size: int = 1000,
    confidence: float = 0.95,
) -> Sweep:
    """Average the symmetric rates of several schemes over the same channels, at each SNR.

    Memory does not grow with ``draws``. Channels are drawn in the calling process and results are
    pooled in order, so a seed gives the same result whatever the executor.

    Args:
        net: The network.
        snr_db: The SNRs, in dB. Each result has this shape.
        schemes: Modules of :mod:`cachelib.schemes`, or a dictionary from names to such modules or
            to functions ``rate(net, H, snr_db)``.
        draws: The number of channels: by default 1,000, or all of an array.
        channels: A function ``channels(net, draws, rng)``, or an array ``(..., L, K)``.
        rng: A seed or a numpy generator.
        executor: Any ``concurrent.futures`` executor, such as a process pool or Dask's
            ``client.get_executor()``. At most 128 chunks are handed to it at a time.
        progress: Whether a run of over two seconds shows a bar on standard output. By default it
            does in a terminal; pass ``True`` in a notebook.
        chunk_size: The number of channels in one piece of work.
        confidence: The level of the confidence intervals.

    Example:
        >>> result = sweep(Network(3, 2, 3, 1), range(10, 31), draws=500, rng=0)
        >>> result.mean["finite_field"].shape
        (21,)
        >>> crossing = result.crossover("max_min", "finite_field")
        >>> crossing.low < crossing.snr_db < crossing.high
        True
    """
    check_network(net)
    snr_db = _checks.reals("snr_db", snr_db)
    if snr_db.size == 0:
        raise ValueError("snr_db is empty; give at least one SNR.")
    level = _checks.reals("confidence", confidence)
    if level.ndim or not 0 < level < 1:
        raise ValueError(f"confidence must lie between 0 and 1, as 0.95 does, not {confidence}.")
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor, not {executor!r}. "
            "For Dask, pass client.get_executor()."
        )
    rates = _rate_functions(schemes)
    draws, chunks = _chunks(net, channels, draws, _checks.integer("chunk_size", chunk_size), rng)

    total, infinite = None, np.zeros((len(rates), *snr_db.shape), bool)
    with progress_bar(draws, progress) as advance:
        for part, unbounded in in_order(partial(_summarise, net, snr_db, rates), chunks, executor):
            total = part if total is None else total + part
            infinite |= unbounded
            advance(part.count)
    assert total is not None

    n = len(rates)
    mean = np.where(infinite, np.inf, total.mean[:n])
    error = np.where(infinite, 0.0, total.standard_error[:n])
    pairs = map(frozenset, combinations(rates, 2))
    return Sweep(
        snr_db=snr_db,
        draws=draws,
        confidence=float(level),
        mean=dict(zip(rates, mean, strict=True)),
        standard_error=dict(zip(rates, error, strict=True)),
        _paired_error=dict(zip(pairs, total.standard_error[n:], strict=True)),
    )


def _rate_functions(schemes: Schemes) -> dict[str, RateFunction]:
    """Return each scheme's rate function by name."""
    if isinstance(schemes, Sequence) and all(isinstance(s, ModuleType) for s in schemes):
        schemes = {module.__name__.rpartition(".")[2]: module for module in schemes}
    if isinstance(schemes, Mapping) and schemes:
        rates = {name: getattr(s, "symmetric_rate", s) for name, s in schemes.items()}
        usable = {k: rate for k, rate in rates.items() if isinstance(k, str) and callable(rate)}
        if len(usable) == len(rates):
            return usable
    raise TypeError(
        "schemes must be a list of modules from cachelib.schemes, such as [max_min], or a "
        f"dictionary from names to modules or rate functions, not {schemes!r}."
    )


def _chunks(
    net: Network, channels: Channels, draws: int | None, size: int, rng: Seed
) -> tuple[int, Iterator[Complex]]:
    """Return the number of draws, and the channels in chunks that are made only when needed."""
    shape = (net.antennas, net.users)
    if not callable(channels):
        H = _checks.channel(channels, shape, "channels").reshape(-1, *shape)
        count = _checks.integer("draws", len(H) if draws is None else draws)
        if count > len(H):
            raise ValueError(f"draws is {count}, but channels holds {len(H)}; leave draws out.")
        return count, (H[start : min(start + size, count)] for start in range(0, count, size))

    count = _checks.integer("draws", 1000 if draws is None else draws)
    generator = _checks.generator(rng)

    def draw(n: int) -> Complex:
        H = _checks.channel(channels(net, n, generator), shape, "channels(net, draws, rng)")
        if H.shape != (n, *shape):
            raise ValueError(f"channels(net, {n}, rng) gave shape {H.shape}, not {(n, *shape)}.")
        return H

    return count, (draw(min(size, count - start)) for start in range(0, count, size))


def _summarise(
    net: Network, snr_db: Real, rates: dict[str, RateFunction], H: Complex
) -> tuple[Moments, NDArray[np.bool_]]:
    """Return the moments of each rate and then each pair's difference, and where a rate is inf."""
    samples, shape = [], (len(H), *snr_db.shape)
    for name, function in rates.items():
        rate = np.asarray(function(net, H, snr_db), dtype=float)
        if rate.shape != shape:
            raise ValueError(
                f"Scheme {name!r} gave shape {rate.shape}; one rate for each draw and SNR "
                f"has shape {shape}."
            )
        if not (rate >= 0).all():
            raise ValueError(f"Scheme {name!r} gave the rate {rate.min()}; rates are at least 0.")
        samples.append(rate)
    infinite = np.isinf(samples)
    finite = list(np.where(infinite, 0.0, samples))
    differences = [a - b for a, b in combinations(finite, 2)]
    return Moments.of(np.stack(finite + differences, axis=1)), np.asarray(infinite.any(axis=1))
