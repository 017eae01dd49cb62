__all__ = ['Markup', 'joined', 'tag', 'table', 'code', 'image', 'document']
import base64
import html
import io
import warnings
from collections.abc import Iterable, Sequence

from matplotlib import rc_context
from matplotlib.figure import Figure

from asymlearn._base.summary import plain


class Markup(str):
    """Text that is already HTML."""


def joined(parts: Iterable[object]) -> Markup:
    """Return some text and markup, one after another."""
    return Markup("".join(p if isinstance(p, Markup) else html.escape(plain(p)) for p in parts))


def tag(name: str, /, *inside: object, **attributes: object) -> Markup:
    """Return an element. An attribute may end in an underscore, as `class_` must."""
    pairs = "".join(f' {k.rstrip("_")}="{html.escape(plain(v))}"' for k, v in attributes.items())
    return Markup(f"<{name}{pairs}>" + ("" if name == "img" else f"{joined(inside)}</{name}>"))


def table(rows: Sequence[Sequence[object]]) -> Markup:
    """Return a table whose first row and first column are headings."""
    head = tag("tr", *(tag("th", cell, scope="col") for cell in rows[0]))
    body = (
        tag("tr", tag("th", name, scope="row"), *(tag("td", cell) for cell in cells))
        for name, *cells in rows[1:]
    )
    inside = tag("table", tag("thead", head), tag("tbody", *body))
    more = [tag("p", f"The table has {len(rows) - 1} rows, and scrolls.", class_="quiet more")]
    return joined([tag("div", inside, class_="scroll", tabindex=0), *more * (len(rows) > 25)])


def code(text: str, name: str) -> Markup:
    """Return a block of code, exactly as it is."""
    return tag("pre", tag("code", Markup(html.escape(text)), id=name))


def image(figure: Figure, alt: str) -> Markup:
    """Return an image that holds a figure."""
    buffer = io.BytesIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "fit"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format="svg", dpi=150, metadata={"Date": None, "Creator": None})
    address = "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
    return tag("img", src=address, alt=alt)


_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { margin: 0 auto; padding: 1rem; max-width: 62rem; color: #222; background: #fff;
  font: 16px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; line-height: 1.25; margin-bottom: .4rem; }
h2 { font-size: 1.2rem; margin: 2rem 0 .5rem; border-bottom: 1px solid #ddd; }
h3 { font-size: 1rem; margin: 1.2rem 0 .3rem; }
p, ul { margin: .5rem 0; max-width: 46rem; }
a { color: #005a8c; }
img { display: block; width: 100%; max-width: 40rem; }
.quiet { color: #595959; font-size: .9rem; }
.verdict { padding: .5rem .8rem; border-left: 4px solid #009e73; background: #eef8f4; }
.verdict.doubt { border-color: #d55e00; background: #fdf1e8; }
.scroll { overflow: auto; }
.scroll:has(+ .more) { max-height: 36rem; }
thead { position: sticky; top: 0; z-index: 1; background: #fff; }
thead th { white-space: normal; vertical-align: bottom; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .9rem; }
th, td { padding: .2rem .5rem; border-bottom: 1px solid #e4e4e4; text-align: right;
  white-space: nowrap; overflow-wrap: normal; }
tr > :first-child { position: sticky; left: 0; padding-left: 0; background: #fff; text-align: left;
  max-width: min(20rem, 40vw); overflow: hidden; text-overflow: ellipsis; }
pre { padding: .7rem; background: #f4f4f4; white-space: pre-wrap; font-size: .85rem;
  user-select: all; }
.row { display: grid; gap: .5rem; grid-template-columns: repeat(auto-fill, minmax(17rem, 1fr)); }
.plate { display: grid; gap: .25rem; grid-template-columns: repeat(auto-fill, minmax(9rem, 1fr)); }
.plate.many { grid-template-columns: repeat(auto-fill, minmax(4.8rem, 1fr)); }
.plate a { padding: .1rem; border: 1px solid #ddd; color: inherit; text-decoration: none;
  font-size: .75rem; line-height: 1.2; }
.plate b { display: block; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
.plate .doubt { border-color: #d55e00; background: #fdf1e8; }
.sketch { display: block; width: 100%; fill: none; stroke-linecap: round; }
.sketch * { vector-effect: non-scaling-stroke; }
.sketch polyline { stroke: #0072b2; stroke-width: 1.5; }
.sketch path { stroke: #222; stroke-width: 3; stroke-opacity: .7; }
figure { margin: .5rem 0; }
figure .sketch { border: 1px solid #ddd; box-sizing: border-box; }
figure .sketch path { stroke-width: 6; }
details { border-bottom: 1px solid #e4e4e4; padding: .3rem 0; }
summary { cursor: pointer; }
@media (max-width: 30rem) { table { font-size: .75rem; } th, td { padding: .2rem .3rem; } }
@media print {
  .plate a, img, tr, figure { break-inside: avoid; }
  .scroll, .scroll:has(+ .more) { overflow: visible; max-height: none; }
  .more { display: none; }
}
"""


def document(title: str, body: Iterable[Markup]) -> str:
    """Return a whole page."""
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{tag('title', title)}<style>{_STYLE}</style></head>\n"
        f"<body>{tag('main', tag('h1', title), *body)}</body></html>\n"
    )
