"""HDF5 through h5py: plain files, MATLAB's v7.3 and Octave's ``-hdf5``."""

from math import prod
from typing import IO, Any

from numpy.typing import NDArray

from ._matlab import NUMERIC
from ._parts import join, pairs
from ._request import Request, Shape, library


def read(file: IO[bytes], request: Request, *, by_column: bool = False) -> NDArray:
    """Read one dataset. A program that stores arrays ``by_column`` lists their axes in reverse."""
    h5py = library("h5py", "h5py")
    with h5py.File(file, "r") as root:
        links: dict[str, Any] = {}
        root.visititems_links(links.__setitem__)
        hard = {name: root[name] for name, link in links.items() if isinstance(link, h5py.HardLink)}
        octave = any("OCTAVE_NEW_FORMAT" in node.attrs for node in hard.values())
        nodes: dict[str, Any] = {}
        for path, node in hard.items():
            if (
                path[0] == "#"
                or "MATLAB_sparse" in node.parent.attrs
                or (octave and path.endswith("/type"))
            ):
                continue  # the program's own bookkeeping
            name = path.replace("/value", "") if octave else path
            name = name.replace("/", ".") if by_column or octave else name
            if isinstance(node, h5py.Dataset) and _class(node) == "cell" and node.ndim > 1:
                request.check_size(1000 * node.size, f"listing {name!r}")
                nodes |= {f"{name}{{{n}}}": root[at] for n, at in enumerate(node[()].flat, 1)}
            elif isinstance(node, h5py.Dataset) or "MATLAB_sparse" in node.attrs:
                nodes[name] = node
        order = -1 if by_column or octave else 1

        def fetch(name: str) -> NDArray:
            request.check_size(16 * prod(nodes[name].chunks or ()), "one HDF5 chunk")
            array = nodes[name][...]
            for parts in pairs(array.dtype.names or ()).values():
                array = join(*(array[part] for part in parts))
            return array.transpose(range(array.ndim)[::order])

        contents = {name: _describe(node, order) for name, node in nodes.items()}
        return request.read(contents | dict.fromkeys(links.keys() - hard, "link"), fetch)


def _class(node: Any) -> str:
    name = node.attrs.get("MATLAB_class", "double")
    return name.decode() if isinstance(name, bytes) else str(name)


def _describe(dataset: Any, order: int) -> Shape | str:
    if _class(dataset) not in NUMERIC:
        return _class(dataset)
    if not hasattr(dataset, "shape"):
        return "sparse"
    if dataset.external or dataset.is_virtual:
        return "link"
    if "scale_factor" in dataset.attrs or "add_offset" in dataset.attrs:
        return "scaled netCDF"
    fields = dataset.dtype.names or ()
    parts = [dataset.dtype[field] for field in fields] or [dataset.dtype]
    if len(fields) != 2 * bool(pairs(fields)) or any(part.kind not in "iufc" for part in parts):
        return str(dataset.dtype)
    empty = dataset.attrs.get("MATLAB_empty") or dataset.shape is None
    return (0, 0) if empty else dataset.shape[::order]
