"""Slider-to-picture time in Chromium, for each widget and for plain `interactive`.

Any words after the command name the widgets to time.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

from speed import report

import asymlearn as al

sys.path.append(str(Path(__file__).parent.parent / "helpers"))
from lab import chromium, course_server, nudge, run_code, show_cell

# The peer has the same sliders and drawing function, with a new pyplot figure each time.
SET_UP = """
import ipywidgets, matplotlib.pyplot as plt
import asymlearn as al

def plain(name):
    widget = getattr(al.widgets, name)()
    for slider in widget.sliders.values():
        slider.unobserve(widget._redraw, names="value")

    def draw(**values):
        figure = plt.figure(figsize=widget.figure.get_size_inches(), layout="constrained")
        widget._draw(**values, figure=figure)
        plt.show()

    return ipywidgets.interactive(draw, **widget.sliders)
"""


def times(page, place, moves=5):
    cell, found = show_cell(page, place), []
    for move in range(moves):
        found.append(nudge(page, cell, back=move % 2))
        page.wait_for_timeout(150)
    return found[1:]


if __name__ == "__main__":
    names, ratios = sys.argv[1:] or al.widgets.__all__, []
    sources = [call for name in names for call in (f"al.widgets.{name}()", f"plain({name!r})")]
    with (
        tempfile.TemporaryDirectory() as home,
        course_server(Path(home)) as server,
        chromium() as page,
    ):
        run_code(page, server, [SET_UP, *sources])
        print(f"\n{'widget':16}{'ours, ms':>10}{'plain, ms':>11}{'ratio':>7}")
        for number, name in enumerate(names):
            rounds = [times(page, 2 * number + place) for place in (1, 2, 1, 2)]
            ours, plain = median(rounds[0] + rounds[2]), median(rounds[1] + rounds[3])
            ratios.append(plain / ours)
            print(f"{name:16}{1000 * ours:10.0f}{1000 * plain:11.0f}{ratios[-1]:7.1f}", flush=True)
    met = [
        report("least times as fast as interactive", min(ratios), at_least=2.5),
        report("median times as fast as interactive", median(ratios), at_least=3.5),
    ]
    sys.exit(not all(met))
