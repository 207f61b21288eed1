"""Tables as programs really write them: each loads exactly, or says why not and what to do."""

import re

import numpy as np
import pandas as pd
import pytest

from cachelib import load_channels

pytestmark = pytest.mark.filterwarnings("error")

H = np.array([[0.5 - 2j, 1j, -3.5], [4.25, -1j, 1.5 + 1j]])
ROWS = ["0.5-2i,0+1i,-3.5+0i", "4.25+0i,0-1i,1.5+1i"]
USERS = ["user 1", "user 2", "user 3"]
PARTS = np.stack([H.real, H.imag], axis=-1).reshape(2, 6)


@pytest.fixture
def load(tmp_path):
    def run(text, **options):
        (tmp_path / "H.csv").write_text(text, "utf-8")
        return load_channels(tmp_path / "H.csv", axes=("antenna", "user"), **options)[0]

    return run


def table(heading, *names, delimiter=","):
    rows = [f"{name},{row}" for name, row in zip(names, ROWS, strict=True)] if names else ROWS
    return "\n".join([heading, *rows]).replace(",", delimiter)


def in_pairs(first, second, values=PARTS):
    headings = [word.format(k) for k in (1, 2, 3) for word in (first, second)]
    return pd.DataFrame(values, columns=headings)


def long(**columns):
    antenna, user = np.indices(H.shape).reshape(2, -1)
    return pd.DataFrame({"draw": 0, "antenna": antenna, "user": user, **columns})


@pytest.mark.parametrize("shape", [(1, 1), (1, 3), (2, 1), (2, 2), (2, 3), (5, 4)])
@pytest.mark.parametrize("kind", [int, float, complex])
def test_what_pandas_writes(load, shape, kind):
    G = np.random.default_rng(0).normal(size=(*shape, 2)) @ [3, 3j]
    G = G if kind is complex else G.real.astype(kind)
    plain = pd.DataFrame(G)
    named = plain.add_prefix("user ")
    for frame in (plain, named, named.add_prefix("antenna ", axis=0), plain.rename_axis("antenna")):
        for separator in ",;\t":
            np.testing.assert_array_equal(load(frame.to_csv(sep=separator)), G)
    np.testing.assert_array_equal(load(named.to_csv(index=False)), G)
    np.testing.assert_array_equal(load(named.set_axis(plain.index * 3 + 4).to_csv()), G)


@pytest.mark.parametrize(
    "text",
    [
        table('"","V1","V2","V3"', '"1"', '"2"'),  # R: write.csv
        table('"","V1","V2","V3"', '"1"', '"2"', delimiter=";").replace(".", ","),  # write.csv2
        table('"V1","V2","V3"', '"1"', '"2"', delimiter=" "),  # write.table
        table('"Ann","Bo","Cy"', '"4"', '"9"', delimiter=" "),
        table("V1,V2,V3", 1, 2, delimiter="\t"),  # quote=FALSE
        table("", '"1"', '"2"'),  # col.names=FALSE
        table("H_1,H_2,H_3"),  # MATLAB: writetable
        table("Row,Var1,Var2,Var3", "a1", "a2"),
        table(
            "Ann,Bo,Cy",
        ),
        table("Phase 2 of the campaign;;\nuser A,user B,user C"),
        table(",1,2,3", "north", "south"),
        ",,,,\n,Lab,,,\n" + table(",,u1,u2,u3", ",a1", ",a2"),
        *(
            in_pairs(*words).to_csv(index=index)
            for index in (False, True)
            for words in [
                ("I{}", "Q{}"),
                ("ReH{}", "ImH{}"),
                ("h{}_real", "h{}_imag"),
                ("Re(h_{})", "Im(h_{})"),
                ("user {} (real part)", "user {} (imaginary part)"),
            ]
        ),
        ",0,0,1,1,2,2\n" + in_pairs("re", "im").to_csv(),
        "#" + in_pairs("re{}", "im{}").to_csv(index=False),
        table('"V1","V2","V3"', '"1"', '"2"', delimiter=" ").replace(".", ","),  # dec=","
        "  [,1] [,2] [,3]\n" + table("", "[1]", "[2]", delimiter=" ").replace("]", ",]"),
        table("# Channel matrix, 3.5 GHz\n# rows: antennas, columns: users"),
        in_pairs("Realteil {}", "Imaginärteil {}").to_csv(),
        in_pairs("im{}", "re{}", PARTS.reshape(2, 3, 2)[..., ::-1].reshape(2, 6)).to_csv(),
        "# " + in_pairs("re{}", "im{}").to_csv(index=False, sep=" "),  # np.savetxt(header=...)
        "user 1,,user 2,,user 3,\nI,Q,I,Q,I,Q\n"
        + pd.DataFrame(PARTS).to_csv(index=False, header=False),
        *(
            pd.concat(
                {"real": pd.DataFrame(H.real, columns=c), "imag": pd.DataFrame(H.imag, columns=c)},
                axis=axis,
            ).to_csv()
            for c, axis in [(None, 1), (USERS, 1), (USERS, 0)]
        ),
    ],
)
def test_labels_that_are_understood(load, text):
    np.testing.assert_array_equal(load(text), H)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (in_pairs("mag{}", "phase{}").to_csv(), "magnitudes or phases"),
        (in_pairs("abs(h{})", "angle(h{})").to_csv(index=False), "magnitudes or phases"),
        (in_pairs("Betrag {}", "Winkel {}").to_csv(index=False), "not whole entries"),
        (in_pairs("x{}", "y{}").to_csv(index=False), "not whole entries"),
        (in_pairs("h{}_r", "h{}_i").to_csv(index=False), "not whole entries"),
        ("hr1,hr2,hi1,hi2\n0.5,1.5,2.5,3.5", "not whole entries"),
        (in_pairs("r{}", "theta{}").T.to_csv(header=False), "not whole entries"),
        ("ue1 (deg),ue2 (deg)\n12.5,-80.5", "magnitudes or phases"),
        ("  real  imag\n  0 1 0 1\n0 0.5 1.5 2.5 3.5\n1 0.5 1.5 2.5 3.5", "not whole entries"),
        ("H,Ann,1j\nH,Bo,2j\nV,Ann,3j\nV,Bo,4j", "two things at once"),
        (pd.concat([pd.DataFrame(H)] * 2, axis=1, keys=[0, 1]).to_csv(), "two things at once"),
        ("H =\n\n   1.0e-06 *\n\n   0.5   1.5\n   2.5   3.5", "scaled by 1.0e-06"),
        ("%%MatrixMarket matrix array complex general\n%\n2 1\n0.5 1\n1.5 2", "Matrix Market"),
        ("h1_dB,h2_dB\n-3.5,-7.5", "magnitudes or phases"),
        ("re,im,re,im\n0.5,1.5,2.5,3.5", "real and imaginary parts"),
        ("# interleaved real/imag\n0.5,1.5,2.5,3.5", "not whole entries"),
        ("Real part\n0.5,1.5\nImaginary part\n2.5,3.5", "second table"),
        (long(h=H.ravel()).to_csv(), "one entry a row"),
        (long(h=H.ravel()).to_csv(index=False, header=False), "one entry a row"),
        (long(real=H.real.ravel(), imag=H.imag.ravel()).to_csv(index=False), "one entry a row"),
        (long(h=H.ravel()).set_index(["antenna", "user"]).to_csv(), "one entry a row"),
        (long(h=H.ravel())[1:].to_csv(index=False), "one entry a row"),
        (pd.concat([pd.DataFrame(H)] * 2, keys=[0, 1]).to_csv(), "two things at once"),
        ('"1","A","A",1+0i\n"2","B","A",2+0i\n"3","A","B",0+1i\n"4","B","B",1+1i', "two things"),
        ("u1,u2\nn/a,0.5\n1.5,2.5", "line 2, column 1"),
        ("u1,u2\n,0.5\n1.5,2.5", "line 2, column 1"),
        ("#DIV/0!,0.5\n1.5,2.5", "line 1, column 1"),
        (",0,1,2\n0,1j,2j,\n1,3j,4j,", "column 4 is empty"),
        ("h1,h2\n,0.5\n,1.5", "line 2, column 1 is empty"),
        (",h1,h2\na1,,0.5\na2,,1.5", "line 2, column 2 is empty"),
        ("draw,u1,u2\n0,1j,2j\n0,3j,4j\n1,5j,6j\n1,7j,8j", "several draws"),
        ("i,j,value\n1,1,5\n1,2,6\n2,1,7\n2,2,8", "one entry a row"),
        ("a1,u1,0.5\na1,u2,1.5\na2,u1,2.5\na2,u2,3.5", "two things at once"),
    ],
)
def test_other_tables_are_refused_with_no_option_that_would_misread_them(load, text, cause):
    with pytest.raises(ValueError, match=cause) as error:
        load(text)
    assert "skip_" not in str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        pd.DataFrame(H).to_csv(header=False),
        pd.DataFrame(H).to_csv(index=False),
        "Lab\n\n" + pd.DataFrame(H).to_csv(index=False),
        table("time,u1,u2,u3", 0.25, 0.75),
        table(",u1,u2,u3", 0.25, 0.75),
        table("time,0,1,2", 0.25, 0.75),
        table("Unnamed: 0,u1,u2,u3", 0, 1),
        table("date,u1,u2,u3", "2024-01-02", "2024-01-03"),
        table(",10,20,30", 5, 7),
        table(",0,1,2", 2.41, 2.42),
        table("antenna,10,20,30", 12, 3),
        table("freq,2.41,2.42,2.43", "a1", "a2"),
        "Frequency,3.5,2.5\n" + table(",u1,u2,u3", "a1", "a2"),
        table("No,u1,u2,u3", 1, 2),
        table("carrier,2.4e9\nantennas,2\nu1,u2,u3"),
        table("2024-01-02 run"),
        table("Run 3 of 5", delimiter=" "),
        table("0,1,2", 0, 1, delimiter="  "),  # print(frame)
        "carrier,2.4e9\n" + in_pairs("re{}", "im{}").to_csv(),
        in_pairs("re{}", "im{}").rename_axis("antenna").to_csv(),
    ],
)
def test_following_the_advice_gives_the_channel(load, text):
    options = {}
    for _ in range(4):
        try:
            loaded = load(text, **options)
            break
        except ValueError as error:
            advice = re.search(r"skip_\w+=\d+( and skip_\w+=\d+)?", str(error))
            assert advice, error
            options |= {name: int(n) for name, n in re.findall(r"(\w+)=(\d+)", advice[0])}
    assert options
    np.testing.assert_array_equal(loaded, H)


@pytest.mark.parametrize(
    ("text", "doubt", "shape"),
    [
        ("Ann,Bo\n0.5,1.5", "not understood", (1, 2)),
        ("x,user2\n0.5,1.5", "not understood", (1, 2)),
        ("1,0.5,1.5\n2,2.5,3.5", "may number the rows", (2, 3)),
        ("0,5,6\n1,7,8\n2,9,4", "may number the rows", (3, 3)),
        (table("", 2.41, 2.42), "may number the rows", (2, 4)),
        ("h11,h12,h21,h22\n1+i,2+i,3+i,4+i", "two things at once", (1, 4)),
        ("u1,u2\n7,0.5,3\n5,2,1.5", "2 headings for 3 columns", (2, 3)),
        (table("u1,u2,mean"), "not understood", (2, 3)),
        (table("u1,u10,u2"), "out of order", (2, 3)),
        ("12,1j,2j\n3,3j,4j\n7,5j,6j", "may number the rows", (3, 3)),
        ("0.0,0.5\n1.0,1.5\n2.0,0.25", "may number the rows", (3, 2)),
        ("Ann,Bo\n2.41,0.5,1.5", "2 headings for 3 columns", (1, 3)),
        ("a,b\n0,0.5\n0,1.5\n1,2.5\n1,3.5", "several draws", (4, 2)),
        (pd.concat([pd.DataFrame(H)] * 2).to_csv(header=False), "several draws", (4, 4)),
        ("0,0,5\n0,1,6\n1,0,7\n1,1,8", "one entry a row", (4, 3)),
        ("# time (s), u1, u2\n0.1 0.5 1.5\n0.2 2.5 0.5", "may number the rows", (2, 3)),
        ("1.0,0.5\n2.0,1.5\n3.0,0.25", "may number the rows", (3, 2)),
        ("2 2\n0.5 1.5\n2.5 0.5", "may number the columns", (3, 2)),
        ("run 0,run 0,run 1,run 1\nh1,h2,h3,h4\n1j,2j,3j,4j", "two things at once", (1, 4)),
        ("Magnitude in dB\n-3.5,-4.5,-5.5", "not whole entries", (1, 3)),
        (table("# draw 1") + "\n" + table("# draw 2"), "2 blocks of 2 rows", (4, 3)),
    ],
)
def test_a_table_that_might_be_something_else_draws_a_warning(load, text, doubt, shape):
    with pytest.warns(UserWarning, match=doubt):
        assert load(text).shape == shape


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,i,1+i\n2,-1,0.5i", [[1, 1j, 1 + 1j], [2, -1, 0.5j]]),
        ("1,2,3\n4,5,6", [[1, 2, 3], [4, 5, 6]]),
        ("0,1\n1,0", [[0, 1], [1, 0]]),
        ("a1,1,2\na2,3,4", [[1, 2], [3, 4]]),
        ("Run, second floor\nu1,u2\n0.5,1.5", [[0.5, 1.5]]),
        ("Run, second floor, again\nu1,u2\n0.5,1.5", [[0.5, 1.5]]),
        (",,Lab\n1,2,3\n4,5,6", [[1, 2, 3], [4, 5, 6]]),
        ("A,B\n0.5,1.5", [[0.5, 1.5]]),
        ("Lab data\n1 5 -1\n2 3 4", [[1, 5, -1], [2, 3, 4]]),
        ("Run 3\n1,5\n2,3", [[1, 5], [2, 3]]),
        ('"1","5"\n"2","3"', [[1, 5], [2, 3]]),
        (",,\n,0.25,0.5\n,0.75,-1.5", [[0.25, 0.5], [0.75, -1.5]]),
        (",u1,u2\nleft,1+0i,1+0i\nright,2-1i,1+1i", [[1, 1], [2 - 1j, 1 + 1j]]),
        ("# user 1 user 2\n0.5 1.5\n2.5 0.5", [[0.5, 1.5], [2.5, 0.5]]),
        ("i,j\n1,2", [[1j, 1j], [1, 2]]),
    ],
)
def test_entries_that_only_look_like_labels_are_kept(load, text, expected):
    np.testing.assert_array_equal(load(text), expected)


@pytest.mark.parametrize(
    "top",
    [
        "x,user2,user3",
        "ref,u1,u2",
        "user,eve,relay",
        "near 1,near 2,far 1",
        "amp1,amp2,amp3",
        "Messung im Labor\nu1,u2,u3",
        "# power delay profile",
    ],
)
def test_words_that_prove_nothing_do_not_stop_a_real_table(load, top):
    with pytest.warns(UserWarning, match="Check"):
        loaded = load(f"{top}\n0.5,1.5,-2.5\n3.5,0.25,1.5")
    np.testing.assert_array_equal(loaded, [[0.5, 1.5, -2.5], [3.5, 0.25, 1.5]])


@pytest.mark.parametrize(
    "text",
    [
        "H,V,H,V\n1,2.5,3,-4\n5,6,7,8",
        "near 1,far 1,near 2,far 2\n1,2.5,3,-4\n5,6,7,8",
        "BS1,BS1,BS2,BS2\nant1,ant2,ant1,ant2\n1,2.5,3,-4\n5,6,7,8",
        "# imaginary parts are all zero\n1,2.5,3,-4\n5,6,7,8",
        "1,(2.5),3,-4\n5,6,7,8",
    ],
)
def test_what_the_first_edition_read_rightly_still_loads(load, text):
    with pytest.warns(UserWarning, match="Check"):
        np.testing.assert_array_equal(load(text), [[1, 2.5, 3, -4], [5, 6, 7, 8]])


def test_parts_are_joined_when_the_imaginary_ones_are_zero(load):
    np.testing.assert_array_equal(load("re1,im1,re2,im2\n0.5,0,1.5,0"), [[0.5, 1.5]])


def test_skipping_a_title_does_not_hide_the_numbers_of_the_columns(load):
    text = "Run,3\n" + pd.DataFrame(H).to_csv(index=False)
    with pytest.warns(UserWarning, match="skip_rows=2"):
        load(text, skip_rows=1)
    np.testing.assert_array_equal(load(text, skip_rows=2), H)


@pytest.mark.parametrize("text", ["a1,1.5\na2,", "a1,,1.5\na2,,2.5"])
def test_skipping_the_labels_does_not_hide_missing_entries(load, text):
    with pytest.raises(ValueError, match="column 2 is empty"):
        load(text, skip_columns=1)
