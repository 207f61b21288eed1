"""Choosing one variable of a file, and checking its size before any of it is read."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import prod

Shape = tuple[int, ...]
Contents = Mapping[str, Shape | str]
"""By name, the shape of each numeric array in a file, and the type of anything else."""


class Refusal(ValueError):
    """A reader's own account of what is wrong with a file and how to mend it."""


@dataclass(frozen=True)
class Selection:
    """The variable that the caller asked for, and the memory that it may take."""

    variable: str | None
    max_bytes: int

    def check_size(self, size: int, what: str) -> None:
        if size > self.max_bytes:
            raise Refusal(
                f"{what} needs {size:,} bytes, and the limit is {self.max_bytes:,}. "
                "Save fewer draws, or raise max_bytes."
            )

    def choose(self, contents: Contents) -> str:
        """Return the name of the variable to read."""
        if not contents:
            raise Refusal("it holds no variables.")
        found = ", ".join(f"{name!r} {shape}" for name, shape in contents.items())
        if self.variable is None and len(contents) > 1:
            raise Refusal(f"it holds {found}. Pass variable= with the name of the channels.")
        name = next(iter(contents)) if self.variable is None else self.variable
        if name not in contents:
            raise Refusal(f"it has no variable {name!r}, only {found}.")
        shape = contents[name]
        if isinstance(shape, str):
            raise Refusal(f"{name!r} is of type {shape}. Save the channels as a numeric array.")
        if min(shape, default=1) < 1:
            raise Refusal(f"{name!r} is empty: its shape is {shape}.")
        self.check_size(16 * prod(shape), f"{name!r}, of shape {shape},")
        return name

    def check_unnamed(self) -> None:
        if self.variable is not None:
            raise Refusal("it holds one array with no name. Leave variable= out.")
