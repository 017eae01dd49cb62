"""The summary and the figures that a fit draws of itself."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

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
