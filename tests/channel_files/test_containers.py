"""Spreadsheets, plain HDF5, compressed files, and arrays inside structs, cells and groups."""

import bz2
import gzip
import io
import lzma
import pickle
import struct
import sys
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.io import savemat

from cachelib import load_channels

pytestmark = pytest.mark.filterwarnings("error")

H = np.array([[0.5 - 2j, 1j, -3.125], [4.125, -1j, 1 / 3]])
CELLS = [["0,5-2i", "i", -3.125], [4.125, "-i", 1 / 3]]  # as COMPLEX gives in a German spreadsheet


def load(path, **options):
    return load_channels(path, axes=("antenna", "user"), **options)[0]


def zipped(data):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("H.csv", data)
    return buffer.getvalue()


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_compressed_files(tmp_path, compress):
    path = tmp_path / "H"
    for save in (np.savetxt, np.save, lambda file, H: savemat(file, {"H": H})):
        save(plain := io.BytesIO(), H)
        path.write_bytes(compress(plain.getvalue()))
        np.testing.assert_array_equal(load(path), H)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(ValueError, match="cut short"):
        load(path)
    path.write_bytes(compress(b"1,2\n" * 100_000))
    with pytest.raises(ValueError, match="unpacking.*max_bytes"):
        load(path, max_bytes=100_000)


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_spreadsheets(tmp_path, suffix):
    path = tmp_path / f"H.{suffix}"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame(CELLS).to_excel(book, sheet_name="labelled", startrow=2, startcol=1)
        pd.DataFrame(np.ones((2, 3))).to_excel(book, sheet_name="ones", header=False, index=False)
        parts = {"real": pd.DataFrame(H.real), "imag": pd.DataFrame(H.imag)}
        pd.concat(parts, axis=1).to_excel(book, sheet_name="merged")
    with pytest.raises(ValueError, match="'labelled'.*'ones'.*variable="):
        load(path)
    for sheet, expected in {"labelled": H, "merged": H, "ones": np.ones((2, 3))}.items():
        np.testing.assert_array_equal(load(path, variable=sheet), expected)
    with pytest.raises(ValueError, match="max_bytes"):
        load(path, variable="ones", max_bytes=20_000)


def test_repeated_cells_of_an_open_document(tmp_path):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow

    def save(rows):
        document, sheet = OpenDocumentSpreadsheet(), Table(name="Sheet1")
        for count, options in ((rows, {"valuetype": "float", "value": 0.25}), (10**6, {})):
            sheet.addElement(row := TableRow(numberrowsrepeated=count))
            row.addElement(TableCell(numbercolumnsrepeated=3, **options))
            row.addElement(TableCell(numbercolumnsrepeated=16_000))
        document.spreadsheet.addElement(sheet)
        document.save(tmp_path / "H.ods")
        return tmp_path / "H.ods"

    np.testing.assert_array_equal(load(save(2)), np.full((2, 3), 0.25))
    with pytest.raises(ValueError, match="max_bytes"):
        load(save(10**9), max_bytes=10**6)


@pytest.mark.parametrize(
    ("last", "message"), [("=A1", "formula"), ("#DIV/0!", "#DIV/0!"), (True, "True")]
)
def test_a_column_of_formulas_or_errors_is_not_dropped(tmp_path, last, message):
    book = openpyxl.Workbook()
    book.active.append([0.5, 1.5, last])
    book.save(tmp_path / "H.xlsx")
    with pytest.raises(ValueError, match=f"column 3.*{message}"):
        load(tmp_path / "H.xlsx")


def test_plain_hdf5_keeps_its_axes(tmp_path):
    with h5py.File(tmp_path / "H.h5", "w") as root:
        root["run 1/H"], root["run 2/H"], root["note"] = H, 2 * H, "text"
        root["split/G/real"], root["split/G/imag"] = H.real, H.imag
        root["fields"] = np.rec.fromarrays([H.imag, H.real], names="Im,Re")
        root["run 1/loop"] = root
    for variable in ("run 1/H", "/run 1/H", "run 1", "G", "fields"):
        np.testing.assert_array_equal(load(tmp_path / "H.h5", variable=variable), H)
    with pytest.raises(ValueError, match=r"'run 1/H' \(2, 3\), 'run 2/H' \(2, 3\)\. Pass"):
        load(tmp_path / "H.h5", variable="H")


def test_octaves_hdf5_has_its_axes_reversed(tmp_path):
    with h5py.File(tmp_path / "H.h5", "w") as root:
        root["H/type"] = "complex matrix"
        root["H/value"] = np.rec.fromarrays([H.real.T, H.imag.T], names="real,imag")
        root["H"].attrs["OCTAVE_NEW_FORMAT"] = 1
    np.testing.assert_array_equal(load(tmp_path / "H.h5", variable="H"), H)


def test_structs_and_cells_of_v73(tmp_path):
    with h5py.File(tmp_path / "H.mat", "w", userblock_size=512) as root:
        root["data/H"] = root["#refs#/a"] = H.T
        root["C"] = np.array([[root["#refs#/a"].ref]], h5py.ref_dtype)
        root["C"].attrs["MATLAB_class"] = np.bytes_("cell")
    with open(tmp_path / "H.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    for variable in ("data.H", "H", "C{1}", "C"):
        np.testing.assert_array_equal(load(tmp_path / "H.mat", variable=variable), H)


def cell(*items):
    array = np.empty(len(items), object)
    array[:] = list(items)
    return array


@pytest.mark.parametrize(
    ("variables", "options", "variable"),
    [
        ({"H": H}, {"format": "4"}, None),
        ({"H": H, "note": "text"}, {}, "H"),
        ({"data": {"H": H, "fc": 2.4e9}}, {"do_compression": True}, "H"),
        ({"a": {"b": {"H": H}}, "H": 2 * H}, {}, "a.b.H"),
        ({"C": cell(H)}, {}, "C"),
        ({"C": cell(2 * H, H)}, {}, "C{2}"),
        ({"H_real": H.real, "H_imag": H.imag}, {}, None),
        ({"ReH": H.real, "ImH": H.imag, "fc": 1}, {}, "H"),
        ({"H": {"re": H.real, "im": H.imag}}, {}, "H"),
        ({"I": H.real, "Q": H.imag}, {}, None),
    ],
)
def test_matlab_variables(tmp_path, variables, options, variable):
    savemat(tmp_path / "H.mat", variables, **options)
    np.testing.assert_array_equal(load(tmp_path / "H.mat", variable=variable), H)


def test_no_message_offers_half_a_channel(tmp_path):
    np.savez(tmp_path / "H.npz", H_re=H.real, H_im=H.imag, fc=1)
    with pytest.raises(ValueError, match=r"holds 'fc' \(\), 'H' \(2, 3\)\."):
        load(tmp_path / "H.npz")
    np.testing.assert_array_equal(load(tmp_path / "H.npz", variable="H_re"), H.real)


def test_a_matlab_object_beside_the_channels(tmp_path):
    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    savemat(tmp_path / "H.mat", {"H": H})
    opaque = element(6, struct.pack("<II", 17, 0))
    opaque += b"".join(element(1, text) for text in (b"note", b"MCOS", b"string")) + element(
        14, b""
    )
    with open(tmp_path / "H.mat", "ab") as file:
        file.write(element(14, opaque))
    np.testing.assert_array_equal(load(tmp_path / "H.mat", variable="H"), H)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (pickle.dumps(H), "a pickle"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), r"\.xls .*\.xlsx"),
        (gzip.compress(gzip.compress(b"1,2")), "compressed twice"),
        (H.tobytes(), "unknown"),
    ],
    ids=["pickle", "xls", "twice", "raw"],
)
def test_formats_that_are_not_read_are_named(tmp_path, data, message):
    (tmp_path / "H").write_bytes(data)
    with pytest.raises(ValueError, match=message):
        load(tmp_path / "H")


def test_a_missing_library_is_named(tmp_path, monkeypatch):
    pd.DataFrame(CELLS).to_excel(tmp_path / "H.xlsx")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ValueError, match="pip install openpyxl"):
        load(tmp_path / "H.xlsx")
