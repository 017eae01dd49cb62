"""Draw a widget at every combination of the stops that its cell lists under `#| sliders:`.

`record` runs in the notebook's own kernel, so the pictures are the widget's and no one else's.
"""

import hashlib
import io
import json
import math
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise, product
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
import yaml
from numpy.typing import NDArray
from PIL import Image

MOST_FRAMES = 400
MARK = re.compile(r"(?m)^#\| sliders:.*\n(?:#\|  +\S.*\n)*")
Stops = Mapping[str, Sequence[float]]


class Slider(TypedDict):
    """One slider, with its stops as they are shown. It has only one if it stays still."""

    label: str
    stops: list[str]
    start: int


class Frames(TypedDict):
    """A folder of pictures, numbered from 0 with the last slider changing fastest."""

    folder: str
    sliders: list[Slider]
    captions: list[str]
    width: int
    height: int
    cuts: list[float]  # where the picture can be cut into its panels, as shares of its width


def stops_in(source: str) -> Stops:
    """Return the stops that a cell lists, which are none if it has no mark."""
    if not (mark := MARK.search(source)):
        return {}
    stops = yaml.safe_load(re.sub(r"(?m)^#\| ", "", mark[0]))["sliders"]
    if not isinstance(stops, dict) or not all(isinstance(row, list) for row in stops.values()):
        raise ValueError("Under `#| sliders:`, write lines such as `#|   rho: [0.2, 0.5, 0.8]`.")
    return stops


def _can_take(slider: Any, stop: object) -> bool:
    if not isinstance(stop, int | float):
        return False
    steps = (stop - slider.min) / slider.step
    on_track = slider.min <= stop <= slider.max and math.isclose(steps, round(steps), abs_tol=1e-6)
    return on_track or math.isclose(stop, slider.value)


def check(widget: Any, stops: Stops) -> None:
    """Refuse stops that a reader could not reach in the live widget, or too many of them."""
    if not hasattr(widget, "sliders"):
        raise ValueError("A cell with `#| sliders:` must end in a widget.")
    for name, row in stops.items():
        if name not in widget.sliders:
            raise ValueError(f"There is no slider {name}, only {', '.join(widget.sliders)}.")
        slider = widget.sliders[name]
        if wrong := [stop for stop in row if not _can_take(slider, stop)]:
            track = f"{slider.min:g} to {slider.max:g} by {slider.step:g}"
            raise ValueError(f"{name} goes from {track}, so it cannot stop at {wrong}.")
        if len(row) < 2 or any(a >= b for a, b in pairwise(row)):
            raise ValueError(f"{name} needs two stops or more, in increasing order.")
        if not any(math.isclose(stop, slider.value) for stop in row):
            raise ValueError(f"The stops of {name} must include its start, {slider.value:g}.")
    if (count := math.prod(map(len, stops.values()))) > MOST_FRAMES:
        raise ValueError(f"These stops make {count} frames, and the most is {MOST_FRAMES}.")


def _slider(control: Any, row: Sequence[float]) -> Slider:
    start = [math.isclose(stop, control.value) for stop in row].index(True)
    shown = [f"{stop:g}".replace("-", "−") for stop in row]
    return {"label": control.description, "stops": shown, "start": start}


def _cuts(figure: Any, inked: NDArray[np.bool_]) -> list[float]:
    """Return a blank column between each two panels, or nothing if some ink runs across."""
    spans = sorted({(ax.get_position().x0, ax.get_position().x1) for ax in figure.axes})
    cuts = []
    for (_, right), (left, _) in pairwise(spans):
        gap = np.arange(int(right * len(inked)), int(left * len(inked)))
        blank = gap[~inked[gap]]
        if not len(blank):
            return []
        widest = max(np.split(blank, np.flatnonzero(np.diff(blank) > 1) + 1), key=len)
        cuts.append(round(float(widest.mean() + 0.5) / len(inked), 4))
    return cuts


def _save(picture: Image.Image, path: Path) -> None:
    """Write a picture in 256 colours, which halves its size."""
    few = picture.quantize(256, Image.Quantize.FASTOCTREE)
    # Each colour is an average of its neighbours, which would leave the paper slightly grey.
    few.putpalette([255 if level > 250 else level for level in few.getpalette() or []])
    few.save(path, lossless=True, method=1, quality=25)


def draw(widget: Any, stops: Stops, folder: Path) -> Frames:
    """Write the frames into a folder, and leave the widget as it was."""
    starts = {name: control.value for name, control in widget.sliders.items()}
    rows = {**stops, **{name: [start] for name, start in starts.items() if name not in stops}}
    sliders = [_slider(widget.sliders[name], row) for name, row in rows.items()]
    folder.mkdir(parents=True, exist_ok=True)
    captions, inked = [], []
    for number, values in enumerate(product(*stops.values())):
        widget.move(**dict(zip(stops, values, strict=True)))
        picture = Image.open(io.BytesIO(widget.image.value)).convert("RGB")
        _save(picture, folder / f"{number}.webp")
        captions.append(widget.caption.value)
        inked.append(np.asarray(picture.convert("L")).min(axis=0) < 240)
    widget.move(**starts)
    width, height = (round(100 * inches) for inches in widget.figure.get_size_inches())
    return {
        "folder": folder.name,
        "sliders": sliders,
        "captions": captions,
        "width": width,
        "height": height,
        "cuts": _cuts(widget.figure, np.any(inked, axis=0)),
    }


def record(widget: Any, source: str, store: str, version: str) -> Frames:
    """Return the frames of a cell's widget, drawing them unless the store has them already.

    The first picture stands for whatever data the widget was given, and `version` for the package.
    """
    stops = stops_in(source)
    check(widget, stops)
    code = re.sub(r"(?m)^#.*\n", "", source)
    facts = json.dumps([version, code, stops]).encode() + bytes(widget.image.value)
    folder = Path(store, hashlib.sha256(facts).hexdigest()[:12])
    index = folder / "frames.json"
    if not index.exists():
        index.write_text(json.dumps(draw(widget, stops, folder)), encoding="utf-8")
    frames: Frames = json.loads(index.read_text(encoding="utf-8"))
    return frames
