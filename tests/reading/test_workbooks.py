"""A table reads the same from xlsx, xls and ods."""

import datetime as dt
import io
import re
import struct
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from saved_files import Days, Page, ods, read, rewritten, xls, xlsx

import asymlearn as al

every_format = pytest.mark.parametrize("write", [xlsx, xls, ods])
SMALL = Page([["x", "y"], [0, 1], [1, 5]])


def columns(table):
    return table.astype(object).where(table.notna(), None).to_dict("list")


@every_format
@pytest.mark.parametrize(("in_1904", "new_year"), [(False, 45_292), (True, 43_830)])
def test_every_kind_of_cell(write, in_1904, new_year):
    rows = [
        ["Trial 7"],
        [],
        ["plot", "site", "day", "y", "wet"],
        [1, "low\xa0N", Days(new_year, "yyyy-mm-dd"), 2.5, True],
        [2, " low  N", Days(new_year + 1.5, "yyyy-mm-dd h:mm"), "#DIV/0!", False],
        [3, "Süd", None, "４", False],
    ]
    table, warning = read(write(Page(rows), in_1904=in_1904), labels="plot")
    assert columns(table) == {
        "plot": ["1", "2", "3"],
        "site": ["low N", "low N", "Süd"],
        "day": [dt.datetime(2024, 1, 1), dt.datetime(2024, 1, 2, 12), None],
        "y": [2.5, None, 4],
        "wet": ["True", "False", "False"],
    }
    assert not warning


@every_format
def test_real_dates_in_1900_stay_dates(write):
    rows = [["d", "y"], [Days(167, "yyyy-mm-dd h:mm"), 1], [Days(532, "yyyy-mm-dd h:mm"), 2]]
    assert list(read(write(Page(rows)))[0]["d"]) == [dt.datetime(y, 6, 15) for y in (1900, 1901)]


@every_format
def test_times_may_name_columns(write):
    rows = [["x", Days(0.125, "h:mm"), Days(0.5, "h:mm")], [0, 1, 2], [1, 5, 6]]
    assert list(read(write(Page(rows)))[0]) == ["x", "3:00:00", "12:00:00"]


@every_format
def test_the_choice_of_sheet(write):
    raw = write(
        Page([["About"]], name="Cover"),
        Page([["x", "y"], [7, 7]], name="Old", hidden=True),
        SMALL,
        Page([["x", "y"], [8, 8]], name="More"),
    )
    table, warning = read(raw)
    assert list(table["y"]) == [1, 5]
    assert "one of ['More']" in warning
    assert list(read(raw, sheet="old")[0]["y"]) == [7]
    with pytest.raises(al.InputError, match="'Cover', 'Old', 'Data', 'More'"):
        read(raw, sheet="New")


MERGES = {
    "block of labels": (
        [["g", None, "x"], ["A", None, 0], [None, None, 1], ["B", None, 0], [None, None, 1]],
        [(1, 2, 0, 1), (3, 4, 0, 1)],
        {"g": list("AABB"), "x": [0, 1, 0, 1]},
        "repeated in each row",
    ),
    "number under two names": (
        [["x", "y", "z"], [0, 1, 2], [1, 5, "hidden"], [2, 7, 8]],
        [(2, 2, 1, 2)],
        {"x": [0, 1, 2], "y": [1, 5, 7], "z": [2, None, 8]},
        "line 3 lies under several names",
    ),
    "every column two wide": (
        [["x", None, "y"], [0, None, 1], [1, None, 5]],
        [(r, r, c, c + 1) for r in range(3) for c in (0, 2)],
        {"x": [0, 1], "y": [1, 5]},
        "",
    ),
    "every row two high": (
        [["x", "y"], [], [0, 1], [], [1, 5]],
        [(r, r + 1, c, c) for r in (0, 2, 4) for c in (0, 1)],
        {"x": [0, 1], "y": [1, 5]},
        "",
    ),
    "title": ([["Trial"], [], *SMALL.rows], [(0, 1, 0, 255)], {"x": [0, 1], "y": [1, 5]}, ""),
    "name over replicates": (
        [["x", "y"], [0, 1, 2], [1, 5, 6]],
        [(0, 0, 1, 2)],
        {"x": [0, 1], "y": [1, 5], "y (2)": [2, 6]},
        "Several columns",
    ),
    "two tiers of names": (
        [["x", "yield"], [None, "a", "b"], [0, 1, 2], [1, 5, 6]],
        [(0, 1, 0, 0), (0, 0, 1, 2)],
        {"x": [0, 1], "a": [1, 5], "b": [2, 6]},
        "repeated",
    ),
    "name beside units": (
        [["g", "x", "y"], [None, "(d)", "(kg)"], ["A", 0, 1], ["A", 1, 5]],
        [(0, 1, 0, 0)],
        {"g": ["A", "A"], "x": [0, 1], "y": [1, 5]},
        "units",
    ),
    "to the edge of the sheet": (
        [["x", "y", "g"], [0, 1, "A"], [1, 5]],
        [(1, 65_534, 2, 255)],
        {"x": [0, 1], "y": [1, 5], "g": ["A", "A"]},
        "repeated",
    ),
}


@every_format
@pytest.mark.parametrize("name", MERGES)
def test_merged_cells(write, name):
    rows, merges, expected, words = MERGES[name]
    table, warning = read(write(Page(rows, merges)))
    assert columns(table) == expected
    assert words in warning if words else not warning


def test_a_merge_is_found_however_its_xml_is_spelled():
    rows, merges, expected, _ = MERGES["to the edge of the sheet"]
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    spelled = f"<m:mergeCell xmlns:m='{main}'\n ref = 'C2:XFD1048576'".encode()
    raw = rewritten(
        xlsx(Page(rows, merges)), lambda part: re.sub(rb'<mergeCell ref="[^"]*"', spelled, part)
    )
    assert columns(read(raw)[0]) == expected


class TestFormulas:
    PAGE = Page([["x", "y"], [0, 10], [1, "=105/2"], [2, 57], [3, 60]])

    def check_refused(self, raw):
        table, warning = read(raw)
        assert list(table["y"]) == [10, "#UNCALCULATED", 57, 60]
        assert "Column 'y' has formulas that were never calculated" in warning
        with pytest.raises(al.InputError, match="UNCALCULATED"):
            al.fit("x", "y", data=table)

    @every_format
    def test_one_that_was_never_calculated_stops_a_fit(self, write):
        self.check_refused(write(self.PAGE))

    def test_one_with_no_stored_result(self):
        book, file = openpyxl.Workbook(), io.BytesIO()
        for row in self.PAGE.rows:
            book.active.append(row)
        book.save(file)
        self.check_refused(file.getvalue())

    def test_one_in_a_workbook_that_is_calculated_by_hand(self):
        settings = b'fullCalcOnLoad="1"', b'calcOnSave="0" calcMode="manual"'
        self.check_refused(rewritten(xlsx(self.PAGE), lambda part: part.replace(*settings)))

    def test_an_empty_text_that_a_spreadsheet_calculated_in_xls_is_a_gap(self):
        table, warning = read(xls(self.PAGE).replace(b"None    ", b"\x03\x00\x00Ann  "))
        assert (columns(table)["y"], warning) == ([10, None, 57, 60], "")

    def test_a_stored_zero_in_ods(self):
        zero = b'office:value-type="float" office:value="0" table:formula'
        self.check_refused(rewritten(ods(self.PAGE), lambda p: p.replace(b"table:formula", zero)))

    @pytest.mark.parametrize(
        ("stored", "value"), [(b"><f>0</f><v>0</v>", 0), (b' t="str"><f>""</f><v/>', np.nan)]
    )
    def test_what_a_spreadsheet_calculated_is_believed(self, stored, value):
        def calculate(part):
            part = part.replace(b'fullCalcOnLoad="1"', b'calcOnSave="0"')
            return part.replace(b"><f>105/2</f><v>0</v>", stored)

        table, warning = read(rewritten(xlsx(self.PAGE), calculate))
        np.testing.assert_array_equal(table["y"], [10, value, 57, 60])
        assert not warning

    def test_a_zero_among_real_results_is_believed(self):
        raw = xlsx(Page([["x", "y"], [0, "=2*A2"], [1, "=2*A3"]]))
        table, warning = read(rewritten(raw, lambda p: p.replace(b"A3</f><v>0", b"A3</f><v>2")))
        assert (list(table["y"]), warning) == ([0, 2], "")

    def test_every_cell_of_an_array_formula(self):
        raw = xlsx(Page([["x", "y"], [1, "=2*A2:A3"], [2, 0]]))
        raw = rewritten(raw, lambda part: part.replace(b"<f>", b'<f t="array" ref="B2:B3">'))
        assert list(read(raw)[0]["y"]) == ["#UNCALCULATED"] * 2


def with_ods_rows(xml):
    end = b"</table:table>"
    return rewritten(ods(SMALL), lambda part: part.replace(end, xml.encode() + end))


def ods_run(rows, cells, content='office:value-type="float" office:value="7"'):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{cells}" {content}/></table:table-row>'
    )


def test_runs_and_groups_of_rows_in_ods():
    group = f"<table:table-row-group>{ods_run(2, 2)}</table:table-row-group>"
    table, _ = read(with_ods_rows(group + ods_run(1_048_000, 16_384, "")))
    pd.testing.assert_frame_equal(table, pd.DataFrame({"x": [0, 1, 7, 7], "y": [1, 5, 7, 7]}))


def test_a_comment_in_ods_is_not_part_of_its_cell():
    comment = b"<office:annotation><text:p>check</text:p></office:annotation><text:p>"

    def annotate(part):
        return re.sub(rb' office:string-value="\w"', b"", part).replace(b"<text:p>", comment)

    assert list(read(rewritten(ods(SMALL), annotate))[0]) == ["x", "y"]


def encrypted_xls():
    """Put the record that announces a password in place of the one that names the user."""
    raw = xls(SMALL)
    return raw.replace(struct.pack("<HH", 0x5C, 112), struct.pack("<HH", 0x2F, 112), 1)


def encrypted_xlsx():
    """Excel keeps such a workbook in an xls container, as a stream of another name."""
    name = "EncryptedPackage".encode("utf-16-le")
    return xls(SMALL).replace("Workbook".encode("utf-16-le").ljust(len(name), b"\0"), name)


def encrypted_ods():
    end = b"</manifest:manifest>"
    return rewritten(ods(SMALL), lambda p: p.replace(end, b"<manifest:encryption-data/>" + end))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (encrypted_xls, "is password-protected"),
        (encrypted_xlsx, "is password-protected"),
        (encrypted_ods, "is password-protected"),
        (lambda: xls(SMALL)[:900], "damaged"),
        (lambda: ods(SMALL)[:900], "damaged"),
        (lambda: with_ods_rows("<table:table-row>"), "damaged"),
        (lambda: with_ods_rows(ods_run(1, 10**12)), "20,000,000 cells"),
        (lambda: with_ods_rows(ods_run(10**6, 10**4)), "20,000,000 cells"),
        (lambda: with_ods_rows(ods_run(10**7, 1)), "1,048,576 rows"),
        (lambda: with_ods_rows("<a/>" * 5_000_000), "5,000,000 XML tags"),
    ],
)
def test_a_workbook_that_cannot_be_read_names_the_cause(make, words):
    with pytest.raises(al.InputError, match=words):
        read(make())


def test_where_odfdo_is_absent_the_message_gives_a_way_round(monkeypatch):
    raw = ods(SMALL)
    monkeypatch.setitem(sys.modules, "odfdo", None)
    with pytest.raises(al.InputError, match="Save the file as xlsx"):
        read(raw)


def test_a_text_file_loads_no_workbook_library():
    code = (
        "import io, sys, asymlearn; asymlearn.read_table(io.StringIO('x,y\\n1,2'));"
        "print({'openpyxl', 'xlrd', 'odfdo', 'lxml'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
