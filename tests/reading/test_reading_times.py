"""Clocks and stopwatches, typed as text or kept in the cells of a workbook."""

import pandas as pd
import pytest
from saved_files import Days, Page, ods, read, xls, xlsx

import asymlearn as al

HOUR = pd.Timedelta(hours=1)


def typed(show):
    def save(hours, groups):
        rows = (
            f"{show(h)},{g},{y}.5\n" for y, (h, g) in enumerate(zip(hours, groups, strict=True))
        )
        return "t,g,y\n" + "".join(rows)

    return save


def cells(write):
    def save(hours, groups):
        pairs = enumerate(zip(hours, groups, strict=True))
        return write(
            Page([["t", "g", "y"], *([Days(h / 24, "h:mm"), g, y] for y, (h, g) in pairs)])
        )

    return save


CLOCKS = {
    "text": typed(lambda hour: f"{hour}:00:00"),
    "twelve hours": typed(lambda hour: f"{hour % 12 or 12}:00 {'AP'[hour // 12]}M"),
    **{write.__name__: cells(write) for write in (xlsx, xls, ods)},
}
PASSED, DOUBT = "passes midnight", "may pass midnight"


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize(
    ("hours", "groups", "words"),
    [
        ([21, 22, 23, 24, 25, 26], None, PASSED),
        ([26, 25, 24, 23, 22, 21], None, PASSED),
        ([24, 22, 26, 21, 25, 23], None, PASSED),
        ([23, 23, 24, 24, 26, 26], "ABABAB", PASSED),
        ([22, 23, 25, 22, 23, 25], None, PASSED),
        ([20, 23, 25, 24, 26, 27], "AAABBB", PASSED),
        ([9, 10, 12, 20, 28, 32], None, PASSED),
        (list(range(18, 90, 6)), None, PASSED),
        (list(range(84, 12, -6)), None, PASSED),
        ([8, 20, 32, 44, 56], None, PASSED),
        ([18, 26, 34, 42, 50] * 2, "AAAAABBBBB", PASSED),
        ([0, 6, 12, 18] * 2, "AAAABBBB", ""),
        ([0, 1, 2, 4, 22] * 2, [1] * 5 + [2] * 5, ""),
        ([0, 2, 4, 8] * 3, None, ""),
        ([23, 12, 6, 0], None, ""),
        ([12, 9, 16, 10, 14, 11], None, ""),
        ([1, 2, 4, 0], None, ""),
        ([0, 6, 12, 18] * 2, None, DOUBT),
        ([0, 1, 2, 21, 22, 23], None, DOUBT),
        ([9, 10, 12, 16, 9], None, DOUBT),
    ],
    ids=str,
)
def test_a_clock_gives_the_hours_since_its_first_midnight(clock, hours, groups, words):
    table, warning = read(CLOCKS[clock]([h % 24 for h in hours], groups or "A" * len(hours)))
    assert list(table["t"] / HOUR) == hours
    assert words in warning if words else not warning


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize(("flag", "hours"), [(True, [9, 23, 25, 33]), (False, [9, 23, 1, 9])])
def test_the_caller_settles_it(clock, flag, hours):
    table, warning = read(CLOCKS[clock]([9, 23, 1, 9] * 2, "AAAABBBB"), clock=flag)
    assert (list(table["t"] / HOUR), warning) == (hours * 2, "")


def test_days_that_another_column_gives_are_not_counted_twice():
    table, warning = read("d,t\n2024-05-01,22:00\n2024-05-01,23:00\n2024-05-02,01:00\n")
    assert (table["d"] + table["t"])[2] == pd.Timestamp("2024-05-02 01:00")
    assert "Add them to the dates in 'd'" in warning


@pytest.mark.parametrize("write", [xlsx, xls, ods])
@pytest.mark.parametrize(("form", "in_1904"), [("h:mm", False), ("h:mm", True), ("[h]:mm", False)])
@pytest.mark.parametrize("hours", [[-0.5, 0, 23, 24, 30, 1440, 1500], [22, 1, 48, 1.5 / 3600]])
def test_elapsed_cells_of_any_size(write, form, in_1904, hours):
    rows = [["t", "y"], *([Days(h / 24, form), 1] for h in hours)]
    table, warning = read(write(Page(rows), in_1904=in_1904))
    assert (list(table["t"] / HOUR), warning) == (pytest.approx(hours), "")


@pytest.mark.parametrize(
    ("write", "in_1904"), [(xlsx, False), (xlsx, True), (xls, False), (xls, True), (ods, False)]
)
def test_the_first_days_of_the_calendar_are_durations_among_times(write, in_1904):
    rows = [["t", "y"], [Days(0.5, "h:mm"), 1], [Days(1.25, "yyyy-mm-dd h:mm"), 2]]
    assert list(read(write(Page(rows), in_1904=in_1904))[0]["t"] / HOUR) == [12, 30]


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_format_for_elapsed_time_rules_out_midnight(write):
    hours = [22, 23, 0, 1]
    table, warning = read(write(Page([["t", "y"], *([Days(h / 24, "[h]:mm"), 1] for h in hours)])))
    assert (list(table["t"] / HOUR), warning) == (hours, "")


@pytest.mark.parametrize(
    ("name", "texts", "options", "seconds"),
    [
        ("t", "0|0:00:30|1:05:00|36:00:00", {}, [0, 30, 3900, 129_600]),
        ("t", "-0:00:30|0:00:01,5|+0:01:00.25", {}, [-30, 1.5, 60.25]),
        ("t", "１：０５：００|NA|２：００：００", {}, [3900, float("nan"), 7200]),
        ("t", "0 days 01:00:00|1 day, 0:00:01", {}, [3600, 86_401]),
        ("t", "12:30 am|9 AM|12:00:01 p.m.", {}, [1800, 32_400, 43_201]),
        ("t", "0:30|12:30", {"time_format": "m:ss"}, [30, 750]),
        ("t", "0:30|12:30", {"time_format": "h:mm"}, [1800, 45_000]),
        ("t", "22:00|23:00|1:00", {"time_format": "m:ss"}, [1320, 1380, 60]),
        ("t", "0:30|12:30.5", {}, [30, 750.5]),
        ("t", "30:00|59:30|1:05:00", {}, [1800, 3570, 3900]),
        ("t", "12:30|12:45:30|13:00", {}, [45_000, 45_930, 46_800]),
        ("t (mm:ss)", "0:30|12:30", {}, [30, 750]),
        ("t (hh:mm)", "0:30|12:30", {}, [1800, 45_000]),
        ("t", "0:00|1:05:00", {}, [0, 3900]),
    ],
)
def test_typed_durations(name, texts, options, seconds):
    table, warning = read(f"{name};y\n" + "".join(f"{t};1\n" for t in texts.split("|")), **options)
    assert list(table[name].dt.total_seconds()) == pytest.approx(seconds, nan_ok=True)
    assert not warning


@pytest.mark.parametrize("texts", [["5:00", "12:30", "20:00"], ["0:30", "0:45", "1:05:00"]])
def test_an_unknown_unit_is_asked_for(texts):
    table, warning = read("t,y\n" + "".join(f"{text},1\n" for text in texts))
    assert list(table["t"]) == texts
    assert "time_format" in warning


def test_stray_text_among_times_is_named_by_the_fit():
    table, _ = read("t,y\n0:00:00,1\n1:00:00,5\nlate,7\n3:00:00,8\n")
    with pytest.raises(al.InputError, match="'late'"):
        al.fit("t", "y", data=table)
