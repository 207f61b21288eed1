"""Recognise a file by its contents, read it, and put its axes in the book's order."""

import codecs
import os
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .._checks import Complex
from . import _matlab, _numpy, _octave, _table
from ._selection import Refusal, Selection

_AXES = ("draw", "antenna", "user")
_TEXT_OVERHEAD = 32
"""Roughly the bytes of memory that parsing takes for each byte of text."""


def load_channels(
    path: str | os.PathLike[str],
    *,
    axes: Sequence[str] | None = None,
    variable: str | None = None,
    convention: str = "y=h^Hx",
    decimal: str | None = None,
    skip_rows: int | None = None,
    skip_columns: int | None = None,
    max_bytes: int = 2**30,
) -> Complex:
    """Read channels from a file, and return them with shape ``(draws, L, K)``.

    The file may be .npy, .npz, MATLAB v5 to v7.3 (which needs h5py), Octave text or CSV. Its
    contents decide which, not its name. Nothing is unpickled.

    Args:
        path: The file.
        axes: What each axis of the saved array runs over: ``"antenna"`` and ``"user"`` once each,
            and ``"draw"`` any number of times. Draw axes fold into one, the last running fastest.
            Leave it out to be told the shape.
        variable: The name of the array, if the file holds several.
        convention: ``"y=h^Hx"`` if user k hears :math:`h_k^H x`, as in this book. ``"y=Hx"`` if
            the entries multiply x as they stand, in which case they are conjugated.
        decimal: A table's decimal mark, ``"."`` or ``","``, if it cannot be told from the table.
        skip_rows: The number of lines above a table's numbers, if that cannot be told.
        skip_columns: The number of columns to their left, if that cannot be told.
        max_bytes: The limit on the file, unpacked, and on the array, at 16 bytes an entry.
            The limit on a text file is 1/32 of it.

    Raises:
        ValueError: If the file is ambiguous, damaged or too large. The message says what to pass.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "H.csv")
        ...     np.savetxt(path, [[1, 1j, 1 + 1j], [2, -1, 0.5j]], delimiter=",")
        ...     load_channels(path, axes=("antenna", "user")).shape
        (1, 2, 3)
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {type(path).__name__}.")
    _check_axes(axes)
    _checks.choice("convention", convention, ("y=h^Hx", "y=Hx"))
    _checks.choice("decimal", decimal, (None, ".", ","))
    for name, count in (("skip_rows", skip_rows), ("skip_columns", skip_columns)):
        if count is not None:
            _checks.integer(name, count, minimum=0)
    selection = Selection(variable, _checks.integer("max_bytes", max_bytes))
    try:
        array, from_matlab = _read(path, selection, (decimal, skip_rows, skip_columns))
        H = _arrange(array, axes, from_matlab)
    except Refusal as refusal:
        raise ValueError(f"Cannot load {os.fspath(path)}: {refusal}") from refusal.__cause__
    return H.conj() if convention == "y=Hx" else H


def _check_axes(axes: Sequence[str] | None) -> None:
    if axes is None:
        return
    if isinstance(axes, str) or not isinstance(axes, Sequence):
        raise TypeError(f"axes must be a tuple such as ('antenna', 'user'), not {axes!r}.")
    for axis in axes:
        _checks.choice("each of axes", axis, _AXES)
    if axes.count("antenna") != 1 or axes.count("user") != 1:
        raise ValueError(f"axes must name 'antenna' once and 'user' once, not {axes!r}.")


def _read(
    path: str | os.PathLike[str],
    selection: Selection,
    table_options: tuple[str | None, int | None, int | None],
) -> tuple[NDArray, bool]:
    """Return the array as it was saved, and whether MATLAB or Octave saved it."""
    size = os.path.getsize(path)
    selection.check_size(size, "the file")
    with open(path, "rb") as file:
        head = file.read(128)
        file.seek(0)
        try:
            if head.startswith(b"\x93NUMPY"):
                return _numpy.read_npy(file, selection), False
            if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                return _numpy.read_npz(file, selection), False
            if head[124:] in (b"\x00\x01IM", b"\x01\x00MI"):
                return _matlab.read_v5(file, selection), True
            if head[124:] in (b"\x00\x02IM", b"\x02\x00MI"):
                return _matlab.read_v73(file, selection), True
            selection.check_size(size * _TEXT_OVERHEAD, f"reading {size:,} bytes as text")
            text = _decode(file.read(size))
            if _octave.SIGNATURE.search(text):
                return _octave.read(text, selection), True
            selection.check_unnamed()
            return _table.read(text, *table_options), False
        except (Refusal, ImportError, MemoryError):
            raise
        except Exception as error:  # each parser has its own exceptions for a damaged file
            raise Refusal(f"it is damaged or cut short ({error}). Save it again.") from error


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    elif 0 in data[:2]:
        text = data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace")
    else:  # a legacy code page changes only the labels, which are dropped
        text = data.decode("utf-8-sig", errors="replace")
    if "\0" in text:
        raise Refusal("its format is unknown. Save it as .npy, .npz or CSV, or as .mat with -v7.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _arrange(array: NDArray, axes: Sequence[str] | None, from_matlab: bool) -> Complex:
    dropped = () if axes is None else axes[array.ndim :]  # MATLAB drops trailing axes of length 1
    if axes is None or array.ndim > len(axes) or (not from_matlab and set(dropped) - {"draw"}):
        example = ("draw",) * (array.ndim - 2) + _AXES[1:]
        raise Refusal(
            f"the array has shape {array.shape}, but axes is {axes!r}. Name each of its axes, in "
            f"order, as 'antenna', 'user' or 'draw': for example, axes={example}."
            + (" Save it with two axes or more." if array.ndim < 2 else "")
        )
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(array))[0].tolist()
        raise Refusal(f"entry {where} (from 0) is {array[tuple(where)]}; make it a finite number.")
    array = array.reshape(array.shape + (1,) * len(dropped))
    array = np.moveaxis(array, (axes.index("antenna"), axes.index("user")), (-2, -1))
    return np.ascontiguousarray(array, dtype=complex).reshape(-1, *array.shape[-2:])
