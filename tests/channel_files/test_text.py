import numpy as np
import pytest

from cachelib import load_channels

H = np.array([[0.5 - 2j, 1j, -3], [4, -1j, 1.25e-3 + 1j]])
PLAIN = "0.5-2i,0+1i,-3\n4,-i,1.25e-3+1i\n"
SHEET = "Messung, Büro;;;\n;Nutzer 1;Nutzer 2;Nutzer 3\nA1;0,5-2i;i;-3\n;;;\nA2;4;-i;1,25E-03+i\n"
OCTAVE = (
    "# name: H\n# type: complex matrix\n# rows: 2\n# columns: 3\n"
    " (0.5,-2) (0,1) (-3,0)\n (4,0) (0,-1) (0.00125,1)\n"
)
STRUCT = "# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n"


@pytest.fixture
def load(tmp_path):
    def run(text, encoding="utf-8", **options):
        (tmp_path / "H.txt").write_bytes(text.encode(encoding))
        return load_channels(tmp_path / "H.txt", axes=("antenna", "user"), **options)[0]

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("text", [PLAIN, SHEET, OCTAVE])
def test_encodings(load, text, newline, encoding):
    np.testing.assert_array_equal(load(text.replace("\n", newline), encoding), H)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(",", "\t"),
        "sep=;\n" + SHEET,
        "Run 3; second floor\n" + PLAIN,
        '"0,5-2i",i,-3\n4,-i,"0,00125+i"',
        "0.5 - 2i   0 + 1i  -3\n4  -1i  0.00125 + 1i",
        "(0.5+-2j),[1J],\N{MINUS SIGN}3,\n4,-j,.00125+1*j,",
        "0.5 - 2.0im\t0.0 + 1.0im\t-3.0 + 0.0im\n4.0f0 + 0.0f0im\t-1im\t1.25f-3 + 1.0f0im",
        "0.5 -2.0j 0.0 +1.0j -3.0 +0.0j\n4.0 +0.0j 0.0 -1.0j 1.25e-03 +1.0j",
        STRUCT + OCTAVE,
    ],
)
def test_spellings(load, text):
    np.testing.assert_array_equal(load(text), H)


@pytest.mark.parametrize("encoding", ["cp1251", "gbk"])
def test_labels_in_a_legacy_code_page(load, encoding):
    np.testing.assert_array_equal(load(SHEET.replace("ü", "u").replace("A", "Луч"), encoding), H)


@pytest.mark.parametrize("delimiter", [" ", ",", ";", "\t"])
def test_savetxt_round_trip(tmp_path, delimiter):
    rng = np.random.default_rng(0)
    for shape in [(1, 1), (1, 4), (4, 1), (3, 5)]:
        G = rng.normal(size=(*shape, 2)) @ [1, 1j] * 10.0 ** rng.integers(-9, 9, shape)
        np.savetxt(tmp_path / "G", G, delimiter=delimiter, header="run 1, 2 and 3")
        np.testing.assert_array_equal(load_channels(tmp_path / "G", axes=("antenna", "user")), [G])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table"),
        ("1,,3\n4,5,6", "line 1, column 2 is empty"),
        ("1,2,3\n4,5", "line 2, column 3 is empty"),
        ("a,b,c\n1,2,\n4,5,", "column 3 is empty"),
        ("#N/A,#N/A\n1,2", "line 1, column 1"),
        ("NA,2\nNA,3", "line 1, column 1"),
        ("1+2k,3+4k\n1,2", "line 1, column 1"),
        ("1,5;2.5", "one decimal mark"),
        ("(1,5)\t(2,0)\n(0,1)\t(3,2)", "no table"),
        ("inf,inf,inf\ninf,1,2\ninf,3,4", "finite"),
        ("1.5,(2.5)", "positive or negative"),
        ("1.5E-06,(2.5E-06)", "positive or negative"),
        ("1.5e-06,(2.5)", "positive or negative"),
        (OCTAVE.replace(" (0,1)", ""), "5 entries"),
        (OCTAVE + OCTAVE, "two variables"),
    ],
)
def test_nothing_is_misread(load, text, message):
    with pytest.raises(ValueError, match=message):
        load(text)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1,234;2", {"decimal": ","}, [[1.234, 2]]),
        ("1.234;2", {"decimal": "."}, [[1.234, 2]]),
        ("0,1,2\n" + PLAIN, {"skip_rows": 1}, H),
        ("1,2\n3,i", {"skip_rows": 0}, [[1, 2], [3, 1j]]),
        ("antenna,u1,u2\n1,i,2\n2,3,4", {"skip_columns": 1}, [[1j, 2], [3, 4]]),
        (",10,20\n5,i,2\n7,3,4", {"skip_rows": 1, "skip_columns": 1}, [[1j, 2], [3, 4]]),
        (STRUCT + OCTAVE.replace("0.5", "9") + OCTAVE, {"variable": "H"}, H),
    ],
)
def test_the_message_names_the_option_that_settles_it(load, text, options, expected):
    with pytest.raises(ValueError, match=next(iter(options))):
        load(text)
    np.testing.assert_array_equal(load(text, **options), expected)


def test_one_column_with_decimal_commas_is_not_silently_taken_for_two(tmp_path):
    path = tmp_path / "H.csv"
    path.write_text("0,25\n-1,5\n")
    with pytest.warns(UserWarning, match="one number or two"):
        load_channels(path, axes=("antenna", "user"))
    for decimal, expected in {",": [[0.25], [-1.5]], ".": [[0, 25], [-1, 5]]}.items():
        assert (
            load_channels(path, axes=("antenna", "user"), decimal=decimal)[0].tolist() == expected
        )
