"""The gallery of named models, as Markdown made from the catalogue itself."""

import base64
import re
from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from asymlearn._drawing.figure import BLUE, GREEN, ORANGE, label, png
from asymlearn.models import Description, describe, names
from asymlearn.models._named import entry_of


def _literal(text: str) -> str:
    return re.sub(r"[\\*_\[\]<>$@^~|]", r"\\\g<0>", text)


def picture(model: Description) -> Figure:
    """Draw a model at its example values; if it has a second input, at three values of that."""
    figure = Figure(figsize=(5, 2.6), layout="constrained")
    ax, x = figure.add_subplot(), np.linspace(*model.example_range, 300)
    theta, several = np.array(list(model.example.values())), len(model.inputs) > 1
    for other, colour in zip(
        x[[0, 60, -1]] if several else [0], (BLUE, ORANGE, GREEN), strict=False
    ):
        inputs = np.array([x, *(np.full(len(x), other) for _ in model.inputs[1:])])
        y = entry_of(model.name).model.value(theta, inputs)
        ax.plot(x, y, color=colour, lw=2, label=f"{model.inputs[-1]} = {other:.2g}")
    ax.update_datalim([(x[0], 0)])
    label(ax, model.inputs[0], "y")
    if several:
        ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _image(figure: Figure, alt: str) -> str:
    address = "data:image/png;base64," + base64.b64encode(png(figure)).decode()
    return f'<img src="{address}" alt="{alt}" class="img-fluid">'


def _thumbnail(model: Description) -> str:
    """Return a link to a model's entry, which shows only its shape and its name."""
    figure = picture(model)
    figure.set_size_inches(1.5, 0.9)
    figure.axes[0].set(xlabel="", ylabel="", xticks=[], yticks=[])
    if legend := figure.axes[0].get_legend():
        legend.remove()
    style = "width: 9rem; font-size: 0.75rem; text-align: center"
    return f'<a href="#{model.name}" style="{style}">{_image(figure, "")}<br>{model.name}</a>'


def entry(model: Description) -> Iterator[str]:
    """Yield the paragraphs about one model."""
    yield f"## {_literal(model.name)}"
    yield f"For {_literal(model.use)}."
    yield f"`y = {model.formula}`"
    values = ", ".join(f"{name} = {value:g}" for name, value in model.example.items())
    yield _image(picture(model), f"The {model.name} curve, with {values}.")
    rows = [
        f"| `{name}` | {_literal(meaning)} | {model.example[name]:g} |"
        for name, meaning in model.parameters.items()
    ]
    yield "\n".join(["| Parameter | Meaning | Drawn at |", "|---|------|--:|", *rows])
    if model.derived:
        yield "Its summary also gives:"
        yield "\n".join(
            f"- `{name}`, {_literal(meaning)}: `{expression}`"
            for name, (expression, meaning) in model.derived.items()
        )
    yield f"Source: {_literal(model.source)}."


def gallery() -> str:
    """Return a thumbnail of every model, and then an entry for each."""
    models = list(map(describe, names()))
    links = "".join(map(_thumbnail, models))
    index = f'<div style="display: flex; flex-wrap: wrap; gap: 0.5rem">{links}</div>'
    return "\n\n".join([index, *(block for model in models for block in entry(model))])
