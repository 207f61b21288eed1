"""numpy's .npy and .npz. Headers are checked first, and nothing is unpickled."""

from typing import IO
from zipfile import ZipFile

from numpy.lib import format as npy
from numpy.typing import NDArray

from ._selection import Refusal, Selection, Shape


def _describe(file: IO[bytes]) -> Shape | str:
    first_version = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    return shape if dtype.kind in "iufc" else str(dtype)


def read_npy(file: IO[bytes], selection: Selection) -> NDArray:
    selection.check_unnamed()
    selection.choose({"array": _describe(file)})
    file.seek(0)
    array = npy.read_array(file, allow_pickle=False)
    if file.read(1):
        raise Refusal("more data follows its first array. Stack the arrays and save them once.")
    return array


def read_npz(file: IO[bytes], selection: Selection) -> NDArray:
    with ZipFile(file) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        if not members:
            raise Refusal("it is an archive with no numpy arrays. Save a spreadsheet as CSV.")
        contents = {}
        for member in members:
            selection.check_size(member.file_size, f"unpacking {member.filename!r}")
            with archive.open(member) as stream:
                contents[member.filename.removesuffix(".npy")] = _describe(stream)
        with archive.open(selection.choose(contents) + ".npy") as stream:
            return npy.read_array(stream, allow_pickle=False)
