"""Summaries, figures and widgets."""

import io
import itertools
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import asymlearn as al

X = np.arange(6.0)
Y = np.array([1, 5.1, 6.9, 8, 8.6, 8.7])


@pytest.mark.parametrize(
    "name", ["<script>alert(1)</script>", r"$\frac$ & \(x\)", "a\x1b[31m\nb", '"><img src=x>']
)
def test_a_column_name_stays_text(name):
    f = al.fit("x", name, data={"x": X, name: Y})
    shown = re.sub("[\x1b\n]", " ", name)
    page = ElementTree.fromstring(f._repr_html_().replace("<br>", "<br/>"))
    assert "".join(page.itertext()).startswith(shown)
    assert not any(len(text) > 1 and set(text) & set("$\\") for text in page.itertext())
    assert f.summary().startswith(shown)
    figure = f.plot()
    assert figure.axes[0].get_ylabel() == shown
    assert figure._repr_mimebundle_()[0]["image/png"]


def test_the_summary_shows_enough_digits_to_resolve_the_uncertainty():
    f = al.fit(X * 1e6, Y + 1e8)
    rows = {line.split()[0]: line.split()[1] for line in f.summary().splitlines()[4:7]}
    for name, text in rows.items():
        assert abs(float(text) - f.params[name]) < 0.05 * f.stderr[name]


def test_the_plot_draws_the_data_the_curve_and_the_band():
    f, figure = al.fit(X, Y), Figure()
    assert f.plot(ax=figure.add_subplot(), band="prediction") is figure
    curve, data, asymptote = figure.axes[0].lines
    assert np.array_equal(data.get_xydata(), np.column_stack([X, Y]))
    alpha, beta, rho = f.params
    assert np.allclose(curve.get_ydata(), alpha - beta * rho ** curve.get_xdata())
    assert asymptote.get_ydata()[0] == alpha
    top = figure.axes[0].collections[0].get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx(f.band(5, kind="prediction")["upper"].iloc[0])


def test_residuals_are_drawn_on_the_scale_of_their_weights():
    f = al.fit(X, Y, weights=(1 + X) ** 2)
    assert np.allclose(f.plot_residuals().axes[0].lines[1].get_ydata(), f.residuals * (1 + X))


@pytest.mark.parametrize("name", al.widgets.__all__)
class TestWidget:
    def test_every_corner_of_the_sliders_draws_a_new_picture(self, name):
        widget = getattr(al.widgets, name)()
        sliders, pictures = list(widget.sliders.values()), set()
        for corner in itertools.product(*[(slider.min, slider.max) for slider in sliders]):
            for slider, value in zip(sliders, corner, strict=True):
                slider.value = value
            pictures.add(bytes(widget.image.value))
            assert "nan" not in widget.caption.value
        assert len(pictures) == 2 ** len(sliders)

    def test_a_picture_depends_on_its_own_sliders_only(self, name):
        first, second = getattr(al.widgets, name)(), getattr(al.widgets, name)()
        slider = next(iter(first.sliders.values()))
        start, untouched, caption = slider.value, second.image.value, first.caption.value
        artists = len(first.figure.axes[0].get_children())
        slider.value = slider.max
        assert second.image.value == untouched != first.image.value
        slider.value = start
        assert (first.caption.value, len(first.figure.axes[0].get_children())) == (caption, artists)

    def test_the_quick_picture_is_what_matplotlib_would_draw(self, name):
        widget = getattr(al.widgets, name)()
        for slider in widget.sliders.values():
            slider.value = slider.max
        slow = io.BytesIO()
        widget.figure.savefig(slow, dpi=100)
        quick, right = (
            imread(io.BytesIO(data))[..., :3] for data in (widget.image.value, slow.getvalue())
        )
        assert (np.abs(quick - right) > 0.1).mean() < 1e-3  # where a tick lies over the data

    def test_carries_a_still_picture(self, name, monkeypatch):
        widget = getattr(al.widgets, name)()
        assert {"image/png", "application/vnd.jupyter.widget-view+json"} < set(
            widget._repr_mimebundle_()[0]
        )
        monkeypatch.setenv("ASYMLEARN_STILL", "1")
        assert set(widget._repr_mimebundle_()[0]) == {"image/png", "text/plain"}


@pytest.mark.parametrize("name", ["bias", "coverage"])
def test_a_heavy_widget_shows_its_progress(name):
    widget, seen = getattr(al.widgets, name)(), []
    widget.bar.observe(
        lambda change: seen.append((change.new, widget.bar.layout.visibility)), "value"
    )
    next(iter(widget.sliders.values())).value = 0
    assert widget.bar in widget.children[0].children
    assert seen == sorted(seen)
    assert (seen[-1][0] > 0.5, seen[-1][1], widget.bar.layout.visibility) == (
        True,
        "visible",
        "hidden",
    )


def test_the_sliders_pass_through_the_degenerate_curves():
    assert "status flat" in al.widgets.curve(beta=0, noise=0).caption.value
    line_rss = np.polyfit(X, Y, 1, full=True)[1][0]
    assert f"a line, with RSS = {line_rss:.4g}" in al.widgets.profile(X, Y, rho=1).caption.value
    with pytest.raises(al.InputError, match="between"):
        al.widgets.curve(rho=2)


@pytest.mark.parametrize("name", al.datasets.names())
def test_each_data_set_is_complete_and_credited(name):
    table, description = al.datasets.load(name), al.datasets.describe(name)
    assert len(table) >= 6
    assert table.notna().all(axis=None)
    assert all(f"  {column}: " in description for column in table)
    assert re.search(r"Source: .*\(\d{4}\)", description)
    assert re.search("GPL|BSD|states no licence", description)
