"""The HTML of a widget's frames. It is a still picture until nbs/theme/sliders.js wakes it."""

import json
from html import escape
from itertools import pairwise

from slider_frames import Frames, Slider


def _control(slider: Slider) -> str:
    label, stops, start = escape(slider["label"]), slider["stops"], slider["start"]
    return (
        f'<label><span class="name">{label}</span>'
        f'<input type="range" min="0" max="{len(stops) - 1}" value="{start}" disabled'
        f' autocomplete="off" aria-label="{label}" aria-valuetext="{stops[start]}"'
        f' data-stops="{" ".join(stops)}" style="--gaps: {len(stops) - 1}">'
        f'<span class="value" aria-hidden="true">{stops[start]}</span></label>'
    )


def _panels(frames: Frames, address: str, alt: str) -> str:
    """Return a window on each panel of the one picture, so that a phone can stack them."""
    width, height, windows = frames["width"], frames["height"], []
    for left, right in pairwise([0, *frames["cuts"], 1]):
        windows.append(
            f'<span style="--left: {left:g}; --share: {right - left:.4f}">'
            f'<img src="{address}" alt="{"" if left else escape(alt)}"'
            f' width="{width}" height="{height}"></span>'
        )
    return "".join(windows)


def slider_html(frames: Frames, description: str, root: str) -> str:
    """Return the sliders, picture and caption, for a page from which `root` leads to the top."""
    moving = [slider for slider in frames["sliders"] if len(slider["stops"]) > 1]
    held = [f"{s['label']} = {s['stops'][0]}" for s in frames["sliders"] if s not in moving]
    first = 0
    for slider in moving:
        first = first * len(slider["stops"]) + slider["start"]
    folder, captions = f"{root}frames/{frames['folder']}/", frames["captions"]
    shape = "stacks" if frames["cuts"] else "scrolls" if frames["width"] > 700 else "single"
    note = f'<span class="held">Held at {escape(", ".join(held))}.</span>' if held else ""
    panels = _panels(frames, f"{folder}{first}.webp", captions[first])
    return "\n".join(
        [
            f'<div class="sliders {shape}" role="group" aria-label="{escape(description)}"'
            f' data-folder="{folder}" data-captions="{escape(json.dumps(captions))}"'
            f' style="--width: {frames["width"]}; --height: {frames["height"]}">',
            f'<div class="knobs">{"".join(map(_control, moving))}</div>',
            f'<div class="panels">{panels}</div>',
            # The longest caption is there unseen, to keep the room that any other will need.
            f'<div class="words" data-longest="{escape(max(captions, key=len))}">'
            f'<span aria-live="polite">{escape(captions[first])}</span></div>',
            f"{note}</div>",
            f'<script type="module" src="{root}nbs/theme/sliders.js"></script>',
        ]
    )
