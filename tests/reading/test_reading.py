"""One table, saved in the many ways that people save tables."""

import datetime as dt
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from saved_files import read

import asymlearn as al

CLEAN = "site,dose,yield\nNord,0,1250.5\nSüd,0.5,-18.25\nNord,12,\nSüd,30,2100.125\n"
TABLE = {
    "site": ["Nord", "Süd"] * 2,
    "dose": [0, 0.5, 12, 30],
    "yield": [1250.5, -18.25, np.nan, 2100.125],
}
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
WIDE = str.maketrans("0123456789.,-/:", "０１２３４５６７８９．，－／：")


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


ROWS = [
    list(TABLE),
    *([None if c != c else c for c in r] for r in zip(*TABLE.values(), strict=True)),
]
SILENT = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned": CLEAN.replace(",\n", ",NA\n").replace(",", "   "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "excel unicode text": EUROPEAN.replace(";", "\t").encode("utf-16"),
    "thousands points": EUROPEAN.replace("1250", "1.250").replace("2100", "2.100"),
    "thousands spaces": EUROPEAN.replace("1250", "1\u202f250"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"'),
    "minus sign": CLEAN.replace("-", "−"),
    "full width": CLEAN.replace(",", "\t").translate(WIDE),
    "full-width commas": CLEAN.translate(WIDE),
    "decomposed accent": CLEAN.replace("ü", "u\u0308", 1),
    **{
        f"U+{ord(c):04X}": CLEAN.replace("Nord", f"No{c}rd{c}", 1).replace("30", f"{c}30")
        for c in "\xad\u200b\u200c\u200d\u200e\u202c\u2060"
    },
    **{
        f"R with {sep!r} and {mark!r}": (
            '"site" "dose" "yield"\n"1" "Nord" 0 1250.5\n"2" "Süd" 0.5 -18.25\n'
            '"3" "Nord" 12 NA\n"4" "Süd" 30 2100.125\n'
        )
        .replace(" ", sep)
        .replace(".", mark)
        for sep, mark in (" .", "\t.", ",.", " ,", "\t,", ";,")
    },
    "exponent": EUROPEAN.replace("1250,5", "1,2505E+03"),
    "sep line": "\ufeffsep=;\r\n" + EUROPEAN,
    "title": "Trial 7, spring 2024, by the north gate, dry\n\n" + CLEAN,
    "padded title": "Versuch;;\n;;\n" + EUROPEAN,
    "metadata": "Temperature,21.5\nDate,2024-05-01\n\n" + CLEAN,
    "blank rows": "\n\n" + CLEAN.replace("\nNord", "\n,,\n  \nNord") + "\n\n",
    "stray spaces": CLEAN.replace(",", " ,\xa0").replace("\n", " \n "),
    "quoted": "".join('"' + line.replace(",", '", "') + '"\n' for line in CLEAN.splitlines()),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    **{
        m: CLEAN.replace(",\n", f",{m}\n")
        for m in ("NA", "n/a", "NaN", "-", ".", "NULL", "#DIV/0!")
    },
    "xlsx": workbook(Data=ROWS),
    "xlsx with a cover": workbook(
        Cover=[["Trial"]], Data=[["Title"], [], *([None, *r] for r in ROWS)]
    ),
    "xlsx of text": workbook(Data=[line.split(";") for line in EUROPEAN.splitlines()]),
}
WARNED = {
    "read as cp1252": CLEAN.encode("cp1252"),
    "footnotes: 2": CLEAN.replace("yield\n", "yield\n,(kg/ha),[t]\n"),
    "footnotes: 7": CLEAN + "\nSource: the farm office\n",
    "footnotes: 6, 7": CLEAN + "Mean,10.6,1110.8\nTotal:,,3332.4\n",
    "'none' was read as missing": CLEAN.replace("12,", "12,None"),
    "footnotes: 4": CLEAN.replace("Nord,12", "# rain\nNord,12"),
    "line 4 on, have fewer cells": CLEAN.replace("12,", "12"),
    **{
        words: "site,dose,yield\n1,Nord,0,1250.5\n2,Süd,0.5,-18.25\n3,Nord,12,NA\n"
        "4,Süd,30,2100.125\n".replace(",", sep)
        for words, sep in (
            ("one name too few", ","),
            ("as R writes", " "),
            ("add the missing", "\t"),
        )
    },
    "Took line 2": "where,input,output\n" + CLEAN,
    "Read the sheet 'First'": workbook(First=ROWS, Second=[[1, 2]]),
}


@pytest.mark.parametrize("name", SILENT)
def test_gives_the_clean_table(name):
    table, warning = read(SILENT[name])
    pd.testing.assert_frame_equal(table, pd.DataFrame(TABLE))
    assert not warning


@pytest.mark.parametrize("words", WARNED)
def test_gives_the_clean_table_and_says_what_it_assumed(words):
    table, warning = read(WARNED[words])
    pd.testing.assert_frame_equal(table, pd.DataFrame(TABLE))
    assert words in warning


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1251", ["Доза удобрения", "Урожайность"]), ("cp1252", ["Größe µm²", "Température °C"])],
)
def test_code_pages(encoding, names):
    assert list(read(f"{';'.join(names)}\n1;2\n".encode(encoding))[0]) == names


@pytest.mark.parametrize(
    ("content", "options", "y"),
    [
        ("x;y\n1;1,250\n2;3,125", {}, [1.25, 3.125]),
        ("x\ty\n1\t1.250\n2\t3.125", {}, [1.25, 3.125]),
        ('x,y\n0.5,"1,250"\n2,980', {}, [1250, 980]),
        ("x;y\n1;1.250\n2;980", {"decimal": ","}, [1250, 980]),
        ("x;y\n1;1.250\n2;980", {"decimal": "."}, [1.25, 980]),
        ("x,y\n1,<0.5\n2,n.d.\n3,4\n4,5", {}, ["<0.5", "n.d.", 4, 5]),
        ("x,y\n1,1_000\n2,3", {}, ["1_000", 3]),
        ("x,y\n1,none\n2,low", {}, ["none", "low"]),
        (
            "x,y\n1,1700000000000000001\n2,1700000000000000002",
            {},
            [17 * 10**17 + 1, 17 * 10**17 + 2],
        ),
        ("y,2019,2020\nA,1,2\nB,3,4", {"header": 1}, ["A", "B"]),
        ("y,1,2\n0,5,6\n7,8,9", {}, [0, 7]),
        ("x,y\n1,10²\n2,3\n3,٤", {}, ["10²", 3, 4]),
        ("x,y\n1,1:5\n2,1:100", {}, ["1:5", "1:100"]),
        ("y,0:30,1:00\nA,1,2\nB,3,4", {}, ["A", "B"]),
        ("y,z\n1,2,\n2,3,", {}, [1, 2]),
        ("x:y\n1:2", {"sep": ":"}, [2]),
        ("y\n1\n2.5", {}, [1, 2.5]),
        (workbook(A=[["x", "y"], [1, 2]], B=[["x", "y"], [1, 3]]), {"sheet": "b"}, [3]),
    ],
)
def test_values(content, options, y):
    assert list(read(content, **options)[0]["y"]) == y


def test_a_first_row_with_censored_values_is_not_silently_taken_for_the_header():
    rest = "\nB,1,5\nC,2,7\nD,3,8"
    assert list(read(",dose,yield\nA,0,<LOD" + rest)[0]["yield"]) == ["<LOD", 5, 7, 8]
    assert "Took line 2" in read(",dose,yield\nA,<LOD,<LOD" + rest)[1]


@pytest.mark.parametrize("content", ["x;y\n0;950\n1;1,200", "x\ty\n0\t950\n1\t1.200"])
def test_a_possible_thousand_among_whole_numbers_is_pointed_out(content):
    assert "in the thousands" in read(content)[1]


@pytest.mark.parametrize(
    "space", [*"\xa0\u1680\u2003\u2007\u2009\u202f\u205f\u3000", "  ", " \u200b"]
)
@pytest.mark.parametrize("labels", [(), "plot name"])
def test_labels_that_look_the_same_are_one_group(space, labels):
    table, _ = read(f"plot{space}name,x\nlow N1,0\nlow{space}N1,1\nlow N１,2\n", labels=labels)
    assert list(table["plot name"]) == ["low N1"] * 3


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ('"x" "y"\n"15" 0 1\n"3" 2 5\n', ["15", "3"]),
        ('"x","y"\n"Fiat 128",0,1\n"Volvo",2,5\n', ["Fiat 128", "Volvo"]),
        ("x\ty\nFiat 128\t0\t1\nVolvo\t2\t5\n", ["Fiat 128", "Volvo"]),
    ],
)
def test_row_names_become_the_index(content, names):
    expected = pd.DataFrame({"x": [0, 2], "y": [1, 5]}, index=names)
    pd.testing.assert_frame_equal(read(content)[0], expected)


def test_a_group_called_total_is_kept():
    assert len(read("part,x,y\nroot,1,2\ntotal,1,5\ntotal,2,7\n")[0]) == 3


def test_cells_merged_down_a_column_apply_to_every_row():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Trial"], ["dose", "y"], [0, 1], [None, 2], [5, 3], [None, 4], [None, 5]):
        book.active.append(row)
    for cells in ("A1:B1", "A3:A4", "A5:A7"):
        book.active.merge_cells(cells)
    book.save(file)
    table, warning = read(file.getvalue())
    assert list(table["dose"]) == [0, 0, 5, 5, 5]
    assert "Merged" in warning


def test_without_a_header_no_row_is_lost():
    table, warning = read("1,2\n3,4\n")
    assert table.to_dict("list") == {"column 1": [1, 3], "column 2": [2, 4]}
    assert "No header" in warning


def test_repeated_names_are_kept_apart():
    table, warning = read("x,y,y\n1,2,3\n")
    assert table.iloc[0].to_dict() == {"x": 1, "y": 2, "y (2)": 3}
    assert "Several columns" in warning


def test_rows_swallowed_between_ditto_marks_are_reported():
    assert "stray quotation" in read('x,y,note\n1,2,"\n2,3,wet\n3,4,"\n4,5,dry\n')[1]


class TestDates:
    DAYS = tuple(dt.datetime(2024, 1, 1) + dt.timedelta(days) for days in (0, 1, 3, 14, 45))

    def table(self, form):
        return "when;y\n" + "".join(
            f"{day:{form}};{9 - 4 * 0.9 ** (day - self.DAYS[0]).days}\n" for day in self.DAYS
        )

    @pytest.mark.parametrize(
        "form",
        [
            *("%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y %H:%M", "%d-%b-%y"),
            *("%B %d, %Y", "%m/%d/%Y %I:%M %p", "%Y-%m-%dT%H:%M:%S+01:00"),
        ],
    )
    def test_a_date_column_fits_in_days(self, form):
        f = al.fit("when", "y", data=read(self.table(form))[0])
        assert list(f.params) == pytest.approx([9, 4, 0.9])

    @pytest.mark.parametrize(
        "form",
        [
            "%d/%m/%y",
            "%d.%m.%y %H:%M",
            "%d-%b-%y",
            "%d %B %y",
            "%b %d, %y",
            "%d%b%y",
            "%y年%m月%d日",
        ],
    )
    @pytest.mark.parametrize(
        "years",
        [
            (1966, 1968, 1969, 1971),
            (2001, 2000, 1999, 1997),
            (1970, 1967, 2003, 1968),
            (1955, 1960),
        ],
    )
    def test_two_digit_years_stay_together(self, form, years):
        days = [dt.datetime(year, 6, 15) for year in years]
        table, warning = read("d;y\n" + "".join(f"{day:{form}};1\n" for day in days), dayfirst=True)
        assert (list(table["d"]), warning) == (days, "")

    def test_a_long_series_of_two_digit_years_follows_the_rows_and_says_so(self):
        years = [1930, 1950, 1975, 1999, 2020]
        table, warning = read("d,y\n" + "".join(f"6/15/{year % 100},1\n" for year in years))
        assert list(table["d"].dt.year) == years
        assert "1930 to 2020" in warning

    @pytest.mark.parametrize("form", ["%Y/%m/%d", "%Y-%m-%d %H:%M", "%Y年%m月%d日"])
    def test_full_width_dates(self, form):
        assert tuple(read(self.table(form).translate(WIDE))[0]["when"]) == self.DAYS

    def test_workbook_dates_and_times(self):
        rows = [[day, dt.time(day.day), 1] for day in self.DAYS] + [["NA", None, 2]]
        table = read(workbook(Data=[["date", "time", "y"], *rows]))[0]
        assert tuple(table["date"].dropna()) == self.DAYS
        assert table["time"][1] == pd.Timedelta(hours=2)

    def test_ambiguous_dates_are_refused_with_the_remedy(self):
        content = "when,y\n01/02/2024,1\n02/02/2024,5\n03/02/2024,7\n04/02/2024,8\n"
        with pytest.raises(al.InputError, match="dayfirst"):
            al.fit("when", "y", data=read(content)[0])
        assert al.fit("when", "y", data=read(content, dayfirst=True)[0]).rate == pytest.approx(
            np.log(2)
        )
        assert read(content, dayfirst=False)[0]["when"][3] == pd.Timestamp("2024-04-02")


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("", {}, "empty"),
        ("x,y\n", {}, "no rows"),
        ("x;y\n1;1.250\n2;980", {}, "'1.250' could have a decimal mark"),
        ("x\ty\n1\t1,250\n2\t980", {}, "'1,250' could have a decimal mark"),
        ("x,y\n1,2\n2,3,5\n3,4", {}, "Line 3 has 3 cells"),
        ("x,y\n1,2,5\n2,3,5", {}, "Line 2 has 3 cells"),
        ("y\n1,5\n2,5", {}, "Line 2 has 2 cells"),
        ("x y\n0 10 3\n2 31 3\n4 44 3", {}, "Line 2 has 3 cells.*row names"),
        ("x y\nA 10 3\nA 31 3\nB 44 3", {}, "Line 2 has 3 cells"),
        ('"x","y"\n"0","10","3"\n"2","31","3"', {}, "Line 2 has 3 cells"),
        ("<html><table><tr><td>1,2</td></tr></table>", {}, "HTML"),
        (CLEAN, {"time_format": "hours"}, "'h:mm', 'm:ss'"),
        (CLEAN, {"clock": "yes"}, "clock must be"),
        (CLEAN, {"clock": True, "time_format": "m:ss"}, "Leave out one"),
        ("x y z\n1 2 3\n4 6\n7 8 9", {}, "Line 3 has 2 cells"),
        ('x,y\n1,2\n2,"3\n3,4\n', {}, "Line 3 opens a quotation"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), {}, "not a text table"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, "old or password"),
        (workbook(Data=ROWS)[:900], {}, "damaged"),
        (workbook(Data=ROWS), {"sheet": "Other"}, r"sheets are \['Data'\]"),
        (CLEAN.encode("cp1252"), {"encoding": "utf-8"}, "not valid utf-8"),
        (CLEAN, {"encoding": "klingon"}, "not an encoding"),
        (CLEAN, {"sheet": "Data"}, "no sheets"),
        (CLEAN, {"header": 99}, "Line 99"),
        (CLEAN, {"sep": ";;"}, "one character"),
        (CLEAN, {"decimal": ";"}, "decimal"),
    ],
    ids=lambda value: "xlsx" if value is not None and repr(value).startswith("b'PK") else None,
)
def test_a_file_that_cannot_be_read_names_the_cause(content, options, words):
    with pytest.raises(al.InputError, match=words):
        read(content, **options)


def test_paths(tmp_path):
    (tmp_path / "données.xls").write_text(CLEAN, encoding="utf-8")
    assert al.read_table(tmp_path / "données.xls").shape == (4, 3)
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(al.InputError, match="Cannot read"):
            al.read_table(path)


def test_size_limits(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(50_000_001)
    with zipfile.ZipFile(
        tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("sheet.xml", bytes(200_000_001))
    (tmp_path / "wide.csv").write_text("x,y" + "," * 10_000 + "\n" + "1,2\n" * 2001)
    for name, words in (("big.csv", "50 MB"), ("big.xlsx", "200 MB"), ("wide.csv", "20,000,000")):
        with pytest.raises(al.InputError, match=words):
            al.read_table(tmp_path / name)
