"""What the caller asked for, and choosing one array of a file before any of it is read."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from math import prod
from typing import Any

from numpy.typing import NDArray

from ._parts import join, pairs

Shape = tuple[int, ...]
Contents = Mapping[str, Shape | str]
"""By name, the shape of each numeric array in a file, and the type of anything else."""

_TEXT_OVERHEAD = 32
"""Roughly the bytes of memory that parsing takes for each byte of text."""


class Refusal(ValueError):
    """A reader's own account of what is wrong with a file and how to mend it."""


def library(module: str, package: str) -> Any:
    """Import a module that only some formats need."""
    try:
        return import_module(module)
    except ImportError:
        raise Refusal(f"its format needs {package}. Run pip install {package}.") from None


@dataclass(frozen=True)
class Request:
    """The options of :func:`load_channels`, and the doubts that it will pass on as warnings."""

    variable: str | None
    max_bytes: int
    decimal: str | None
    skip_rows: int | None
    skip_columns: int | None
    doubts: list[str] = field(default_factory=list)

    def question(self, message: str, certain: bool = False) -> None:
        """Refuse the file if it is certain that it would be misread. If not, warn of it."""
        if certain:
            raise Refusal(message)
        self.doubts.append(message)

    def check_size(self, size: int, what: str) -> None:
        if size > self.max_bytes:
            raise Refusal(
                f"{what} needs {size:,} bytes, and the limit is {self.max_bytes:,}. "
                "Save fewer draws, or raise max_bytes."
            )

    def check_text_size(self, size: int) -> None:
        self.check_size(size * _TEXT_OVERHEAD, f"reading {size:,} bytes as text")

    def check_unnamed(self) -> None:
        if self.variable is not None:
            raise Refusal("it holds one array with no name. Leave variable= out.")

    def choose(self, contents: Contents) -> str:
        """Return the name that ``variable`` gives in full, or ends as ``H`` ends ``data.H``."""
        if not contents:
            raise Refusal("it holds no variables.")
        if self.variable is None:
            names = list(contents)
        elif self.variable in contents:
            names = [self.variable]
        else:
            wanted = re.escape(str(self.variable).removeprefix("/"))
            names = [name for name in contents if re.fullmatch(rf"(.*[./])?{wanted}", name)]
            names = names or [name for name in contents if re.match(rf"{wanted}[./{{(]", name)]
        if len(names) == 1:
            return names[0]
        listed = [f"{name!r} {contents[name]}" for name in names or contents]
        found = ", ".join(listed[:30]) + (f" and {len(listed) - 30} more" * (len(listed) > 30))
        if names:
            raise Refusal(
                f"it holds {found}. Pass variable= with the name of the channels. "
                "If they are in parts, such as magnitude and phase, save them as one array."
            )
        raise Refusal(f"it has no variable {self.variable!r}, only {found}.")

    def read(self, contents: Contents, fetch: Callable[[str], NDArray]) -> NDArray:
        """Fetch the chosen array. A pair such as H_real and H_imag is offered as one, called H."""
        parts = {name: [name] for name in contents}
        for whole, (real, imaginary) in pairs(contents).items():
            if contents[real] == contents[imaginary] and self.variable not in (real, imaginary):
                joint = whole if whole and whole not in parts else f"{real}+{imaginary}"
                parts[joint] = parts.pop(real) + parts.pop(imaginary)
        name = self.choose({name: contents[names[0]] for name, names in parts.items()})
        shape = contents[parts[name][0]]
        if isinstance(shape, str):
            raise Refusal(
                f"{name!r} is of type {shape}. Save the channels as a full numeric array."
            )
        if min(shape, default=1) < 1:
            raise Refusal(f"{name!r} is empty: its shape is {shape}.")
        self.check_size(16 * prod(shape), f"{name!r}, of shape {shape},")
        arrays = [fetch(part) for part in parts[name]]
        if len(arrays) == 2 and any(array.dtype.kind == "c" for array in arrays):
            raise Refusal("its real and imaginary parts are complex. Pass variable= with one name.")
        return join(*arrays) if len(arrays) == 2 else arrays[0]
