"""MATLAB's binary files: v5 to v7 through scipy, and v7.3, which is HDF5, through h5py."""

import struct
import zlib
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ._selection import Refusal, Selection, Shape

_NUMERIC = {"double", "single"} | {f"{u}int{bits}" for u in ("", "u") for bits in (8, 16, 32, 64)}
_HEADER_BYTES, _COMPRESSED, _BLOCK_BYTES = 128, 15, 4096


def read_v5(file: IO[bytes], selection: Selection) -> NDArray:
    from scipy.io import loadmat, whosmat

    _check_unpacked_size(file, selection)
    contents = {name: shape if kind in _NUMERIC else kind for name, shape, kind in whosmat(file)}
    name = selection.choose(contents)
    return loadmat(file, variable_names=[name])[name]


def _check_unpacked_size(file: IO[bytes], selection: Selection) -> None:
    """Measure what the file unpacks to, since the shapes that it declares may understate it."""
    order = "<" if file.read(_HEADER_BYTES).endswith(b"IM") else ">"
    total = 0
    while len(tag := file.read(8)) == 8:
        kind, length = struct.unpack(order + "II", tag)
        end = file.tell() + length
        stream = zlib.decompressobj()
        while kind == _COMPRESSED and (block := file.read(min(_BLOCK_BYTES, end - file.tell()))):
            total += len(stream.decompress(block))
            selection.check_size(total, "unpacking part of it")
        file.seek(end)
    file.seek(0)


def read_v73(file: IO[bytes], selection: Selection) -> NDArray:
    try:
        import h5py
    except ImportError:
        raise Refusal("MATLAB v7.3 needs h5py. Install it, or save again with -v7.") from None

    with h5py.File(file, "r") as root:
        contents = {
            name: _describe(root[name])
            if isinstance(root.get(name, getlink=True), h5py.HardLink)
            else "link"
            for name in root
            if not name.startswith("#")  # MATLAB's own bookkeeping
        }
        dataset = root[selection.choose(contents)]
        selection.check_size(16 * int(np.prod(dataset.chunks or 1)), "one HDF5 chunk")
        array = dataset[()]
    if array.dtype.names:
        array = array["real"] + 1j * array["imag"]
    return array.T  # MATLAB stores the axes in reverse


def _describe(node: Any) -> Shape | str:
    kind = node.attrs.get("MATLAB_class", "unknown")
    kind = kind.decode() if isinstance(kind, bytes) else str(kind)
    if kind not in _NUMERIC:
        return kind
    if not hasattr(node, "shape"):
        return "sparse"
    if node.external or node.is_virtual:
        return "link"
    parts = [node.dtype[part] for part in node.dtype.names or ()] or [node.dtype]
    if node.dtype.names not in (None, ("real", "imag")) or any(p.kind not in "iuf" for p in parts):
        return str(node.dtype)
    return (0, 0) if node.attrs.get("MATLAB_empty") else node.shape[::-1]
