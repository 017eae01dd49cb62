"""The sliders."""

import io
import itertools

import numpy as np
import pytest
from matplotlib.image import imread

import asymlearn as al
from asymlearn._curve.inference.scan import scanned_sets
from asymlearn.study._coverage import Methods

X = np.arange(6.0)
Y = np.array([1, 5.1, 6.9, 8, 8.6, 8.7])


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


@pytest.mark.parametrize(
    ("n", "beta", "rho"), [(4, 2, 0.05), (4, 60, 0.95), (8, 15, 0.7), (20, 2, 0.5)]
)
def test_the_scanned_sets_are_those_of_a_fit(n, beta, rho):
    samples = al.study.simulate(n, beta, rho, replicates=25, rng=2)
    scanned, trials = scanned_sets(samples, rho), np.linspace(0.0005, 0.9995, 1000)
    methods = Methods({name: name.lower() for name in scanned}, ("rho",), 0.95, True, 0)
    for row, y in enumerate(samples):
        for (_, name), right in methods.sets(y, None).items():
            found = scanned[name][row]
            assert (rho in found) == (rho in right)
            differing = sum((trial in found) != (trial in right) for trial in trials)
            assert differing <= 2 * len(right.intervals)  # one step of the scan at each end


def test_a_new_sample_changes_the_noise_and_nothing_else():
    widget = al.widgets.curve(rho=0.5)
    first = widget.caption.value
    widget.button.click()
    second = widget.caption.value
    widget.move(rho=0.9)
    widget.move(rho=0.5)
    assert widget.caption.value == second != first
    y = 100 - 60 * 0.5 ** np.arange(10) + 2 * np.random.default_rng(2).standard_normal(10)
    lower, upper = al.fit(np.arange(10), y).conf_int().loc["alpha"]
    assert second.endswith(f"95% interval for α: {lower:.1f} to {upper:.1f}.")
