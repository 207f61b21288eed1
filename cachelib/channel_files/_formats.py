"""Unpack a file if need be, recognise it by its contents, and hand it to its reader."""

import io
import re
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import IO
from zipfile import ZipFile

from numpy.typing import NDArray

from . import _hdf5, _matlab, _numpy, _octave, _spreadsheet, _text
from ._request import Refusal, Request

_PACKED = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}
_HDF5 = rb"(.{512}){0,4}\x89HDF\r\n"
_V4 = rb"[\0-4]\0{3}.{8}[\0\1]\0{3}[^\0]\0{3}|\0\0[\3\4].{9}\0{3}[\0\1]\0{3}[^\0]"
"""MATLAB's v4 has no signature, but opens with a type, a shape, a flag and a name's length."""

_FORMATS: list[tuple[bytes, Callable[[IO[bytes], Request], NDArray] | str, bool]] = [
    # The signature; the reader, or why there is none; whether MATLAB or the like saved it.
    (rb"\x93NUMPY", _numpy.read_npy, False),
    (rb"zip\0.*\.npy\0", _numpy.read_npz, False),
    (rb"zip(?=\0).*\0xl/workbook\.xml\0", partial(_spreadsheet.read, excel=True), False),
    (rb"zip(?=\0).*\0content\.xml\0", partial(_spreadsheet.read, excel=False), False),
    (rb"zip\0", "an archive that does not hold just one file. Unpack it, and load one.", False),
    (rb".{124}(\0\x01IM|\x01\0MI)", _matlab.read, True),
    (rb"(?=MATLAB|(HDF5-based )?Julia)" + _HDF5, partial(_hdf5.read, by_column=True), True),
    (_HDF5, _hdf5.read, False),
    (_V4, partial(_matlab.read, v4=True), True),
    (b"|".join(_PACKED), "compressed twice. Unpack it first.", False),
    (rb"\xd0\xcf\x11\xe0", "an .xls workbook, or has a password. Save it as plain .xlsx.", False),
    (rb"Octave-1-", "in Octave's own binary format. Save it with -v7.", False),
    (rb"RDX\d\n|X\n\0\0", "in R's own format. Save each matrix with write.csv.", False),
    (rb"%%MatrixMarket", "in Matrix Market's format. Save it with np.save.", False),
    (rb"\x80[\2-\5]", "a pickle. Save it with np.save.", False),
    (rb"PAR1\x15|ARROW1\0", "a Parquet or Arrow table. Save it with to_csv.", False),
]


def read(file: IO[bytes], request: Request) -> tuple[NDArray, bool]:
    """Return the array as it was saved, and whether MATLAB or Octave may have saved it."""
    request.check_size(file.seek(0, io.SEEK_END), "the file")
    file = _unpacked(file, request)
    size, signature = file.seek(0, io.SEEK_END), _signature(file)
    file.seek(0)
    for pattern, reader, from_matlab in _FORMATS:
        if re.match(pattern, signature, re.DOTALL):
            if isinstance(reader, str):
                raise Refusal(f"it is {reader}")
            return reader(file, request), from_matlab
    request.check_text_size(size)
    text = _text.decode(file.read(size))
    if _octave.SIGNATURE.search(text):
        return _octave.read(text, request), True
    return _text.read(text, request), False


def _signature(file: IO[bytes]) -> bytes:
    """Return a file's first bytes or, for a zip archive, ``zip`` and its files, parted by NULs."""
    file.seek(0)
    head = file.read(2056)
    file.seek(0)
    if not head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return head
    names = [name for name in ZipFile(file).namelist() if not re.search("/$|^__MACOSX", name)]
    return "\0".join(["zip", *names, ""]).encode()


def _unpacked(file: IO[bytes], request: Request) -> IO[bytes]:
    signature = _signature(file)
    modules = [module for start, module in _PACKED.items() if signature.startswith(start)]
    if modules:
        stream = import_module(modules[0]).open(file)
    elif alone := re.fullmatch(rb"zip\0([^\0]+)(?<!\.npy)\0", signature):
        stream = ZipFile(file).open(alone[1].decode())  # noqa: SIM115
    else:
        return file
    plain = io.BytesIO()
    with stream:
        while plain.write(stream.read(2**20)):
            request.check_size(plain.tell(), "unpacking part of it")
    return plain
