"""Means and standard errors that are built up chunk by chunk, without keeping the samples."""

from dataclasses import dataclass

import numpy as np

from .._checks import Real


@dataclass(frozen=True)
class Moments:
    """The number of samples, their mean, and the sum of their squared deviations from it."""

    count: int
    mean: Real
    squares: Real

    @classmethod
    def of(cls, samples: Real) -> "Moments":
        """Summarise the samples along the first axis."""
        mean = samples.mean(axis=0)
        return cls(len(samples), mean, np.sum((samples - mean) ** 2, axis=0))

    def __add__(self, other: "Moments") -> "Moments":
        """Pool two sets of samples. Working with deviations avoids cancellation."""
        count = self.count + other.count
        weight, step = other.count / count, other.mean - self.mean
        squares = self.squares + other.squares + self.count * weight * step**2
        return Moments(count, self.mean + weight * step, squares)

    @property
    def standard_error(self) -> Real:
        """The standard error of the mean. One sample says nothing of it, so then it is ``inf``."""
        if self.count == 1:
            return np.full_like(self.mean, np.inf)
        return np.sqrt(self.squares / (self.count - 1) / self.count)
