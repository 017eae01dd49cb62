"""The picture of the layers and the list of the library's pages, for the book's tour."""

import ast
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from asymlearn._drawing.figure import BLUE, GREY, INK, ORANGE, Picture

ROOT = Path(__file__).resolve().parent.parent


class Layer(NamedTuple):
    """One row of the table in docs/architecture.md."""

    name: str
    packages: list[str]
    job: str


def layers() -> list[Layer]:
    """Return the layers, from the top down."""
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| (\w+) \| (`.*`) \| (.*) \|$", text.split("## ")[1])
    return [Layer(name, re.findall(r"`(\w+)`", names), job) for name, names, job in rows]


def picture() -> Figure:
    """Draw a band for each layer, with the packages on the path of a `fit` marked."""
    figure, found = Picture(figsize=(7.6, 5.4), layout="constrained"), layers()
    figure.set_label(f"The layers from the top: {', '.join(layer.name for layer in found)}.")
    ax = figure.add_subplot(xlim=(-0.23, 1), ylim=(len(found), 0))
    ax.set_axis_off()
    for row, layer in enumerate(found):
        ax.text(-0.02, row + 0.33, layer.name, ha="right", va="center", size=12, weight="bold")
        ax.text(0.005, row + 0.76, layer.job.replace("`", ""), va="center", size=9.5, color="#555")
        shares = [len(package) + 4 for package in layer.packages]
        for place, package in enumerate(layer.packages):
            left, width = sum(shares[:place]) / sum(shares), shares[place] / sum(shares)
            colour = ORANGE if package in ("_fitting", "_result", "_curve", "_base") else BLUE
            ax.barh(row + 0.33, width - 0.01, 0.5, left + 0.005, color=colour, alpha=0.22)
            ax.text(
                left + width / 2,
                row + 0.33,
                package,
                ha="center",
                va="center",
                color=INK,
                family="monospace",
            )
    arrow = {"arrowstyle": "-|>", "color": GREY}
    ax.annotate("", (-0.19, len(found) - 0.3), (-0.19, 0.1), arrowprops=arrow)
    ax.text(-0.2, len(found) / 2, "imports", rotation=90, ha="right", va="center", color=GREY)
    return figure


def pages() -> list[Path]:
    """Return the library's notebooks in the book's order, relative to nbs/library."""
    listed = re.findall(r"- nbs/library/(\S+)", (ROOT / "_quarto.yml").read_text(encoding="utf-8"))
    return list(map(Path, listed))


def _link(page: Path) -> str:
    cells = json.loads((ROOT / "nbs" / "library" / page).read_text(encoding="utf-8"))["cells"]
    return f"[{cells[0]['source'][0].removeprefix('# ').strip()}](library/{page.as_posix()})"


def _purpose(folder: Path) -> str:
    """Return the docstring of the package that a folder of notebooks is exported to."""
    package = ROOT / "asymlearn"
    for part in folder.parts:
        package /= part if (package / part / "__init__.py").exists() else f"_{part}"
    source = package / "__init__.py" if package.is_dir() else package.with_name(f"{folder}.py")
    purpose = ast.get_docstring(ast.parse(source.read_text(encoding="utf-8"))) or ""
    return purpose.replace("*", r"\*")


def contents() -> Iterator[str]:
    """Yield Markdown that links to every page, by layer from the ground up, and by folder."""
    for layer in layers()[::-1]:
        yield f"### {layer.name.capitalize()}"
        names = [package.lstrip("_") for package in layer.packages]
        folders: dict[Path, list[Path]] = {}
        for page in pages():
            if page.with_suffix("").parts[0] in names:
                folders.setdefault(page.parent if page.parent.name else Path(page.stem), []).append(
                    page
                )
        for folder, group in folders.items():
            links = " · ".join(map(_link, group))
            yield f"**`{folder.as_posix()}`** {_purpose(folder)}\\\n{links}"
