"""Write the same sheets as xlsx, xls or ods, and read a file back with its warnings."""

import datetime as dt
import io
import warnings
import zipfile
from typing import NamedTuple

import odfdo
import xlsxwriter
import xlwt

import asymlearn as al


def read(content, **options):
    """Return the table and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        raw = content.encode() if isinstance(content, str) else content
        table = al.read_table(io.BytesIO(raw), **options)
    assert all(warning.category is al.ReadWarning for warning in caught)
    return table, " ".join(str(warning.message) for warning in caught)


class Days(NamedTuple):
    """A number of days, shown in a format."""

    count: float
    form: str


class Page(NamedTuple):
    """A sheet. Merged ranges are (top, bottom, left, right), counted from 0."""

    rows: list
    merges: tuple = ()
    name: str = "Data"
    hidden: bool = False

    def cells(self):
        for r, row in enumerate(self.rows):
            yield from ((r, c, cell) for c, cell in enumerate(row) if cell is not None)


def is_formula(cell):
    return isinstance(cell, str) and cell.startswith("=")


def xlsx(*pages, in_1904=False):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"date_1904": in_1904}) as book:
        for page in pages:
            sheet = book.add_worksheet(page.name)
            sheet.merge = [[top, left, bottom, right] for top, bottom, left, right in page.merges]
            if page.hidden:
                sheet.hide()
            else:
                sheet.activate()
            for r, c, cell in page.cells():
                if isinstance(cell, Days):
                    sheet.write(r, c, cell.count, book.add_format({"num_format": cell.form}))
                else:
                    sheet.write(r, c, cell)
    return file.getvalue()


def xls(*pages, in_1904=False):
    book, file = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = in_1904
    for page in pages:
        sheet = book.add_sheet(page.name)
        sheet.visibility = int(page.hidden)
        sheet.merged_ranges.extend(page.merges)
        for r, c, cell in page.cells():
            if isinstance(cell, Days):
                sheet.write(r, c, cell.count, xlwt.easyxf(num_format_str=cell.form))
            elif cell == "#DIV/0!":
                sheet.row(r).set_cell_error(c, cell)
            else:
                sheet.write(r, c, xlwt.Formula(cell[1:]) if is_formula(cell) else cell)
    book.save(file)
    return file.getvalue()


ODS_STYLES = (
    '<style:style style:name="hidden" style:family="table">'
    '<style:table-properties table:display="false"/></style:style>',
    '<number:time-style style:name="N1" number:truncate-on-overflow="false"><number:hours/>'
    "</number:time-style>",
    '<style:style style:name="elapsed" style:family="table-cell" style:data-style-name="N1"/>',
)


def ods_cell(value, in_1904):
    if is_formula(value):
        return odfdo.Cell(formula="of:" + value)
    if not isinstance(value, Days):
        return odfdo.Cell(value)
    if "y" in value.form:
        zero = dt.datetime(1904, 1, 1) if in_1904 else dt.datetime(1899, 12, 30)
        return odfdo.Cell(zero + dt.timedelta(value.count))
    cell = odfdo.Cell(dt.timedelta(0), style="elapsed" if "[" in value.form else None)
    hours, seconds = divmod(round(abs(value.count) * 86_400, 3), 3600)
    iso = "-" * (value.count < 0) + f"PT{hours:.0f}H{seconds // 60:02.0f}M{seconds % 60:06.3f}S"
    cell.set_attribute("office:time-value", iso)
    return cell


def ods(*pages, in_1904=False):
    document, file = odfdo.Document("spreadsheet"), io.BytesIO()
    document.body.clear()
    for xml in ODS_STYLES:
        styles = document.content.get_element("//office:automatic-styles")
        styles.append(odfdo.Element.from_tag(xml))
    for page in pages:
        table = odfdo.Table(page.name, style="hidden" if page.hidden else None)
        spans = {(t, left): (b - t + 1, right - left + 1) for t, b, left, right in page.merges}
        for r, c, value in page.cells():
            cell = ods_cell(value, in_1904)
            for name, count in zip(("rows", "columns"), spans.get((r, c), ()), strict=False):
                cell.set_attribute(f"table:number-{name}-spanned", str(count))
            table.set_cell((c, r), cell)
        document.body.append(table)
    document.save(file)
    return file.getvalue()


def rewritten(raw, change):
    """Return a zipped workbook with a change made to the bytes of each of its parts."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(raw)) as old, zipfile.ZipFile(file, "w") as new:
        parts = {name: old.read(name) for name in old.namelist()}
        changed = {name: change(part) for name, part in parts.items()}
        assert changed != parts
        for name, part in changed.items():
            new.writestr(name, part)
    return file.getvalue()
