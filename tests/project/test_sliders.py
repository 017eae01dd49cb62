"""The book's sliders: the marks in the lessons, the frames, and the page itself in Chromium."""

import ast
import io
import json
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pytest
import run_notebooks
import slider_frames
from book_page import for_readers, text_of
from lab import chromium
from nbformat.v4 import new_notebook
from pages import cell, cells_of
from PIL import Image
from playwright.sync_api import expect
from slider_html import slider_html
from support import LESSONS, ROOT

import asymlearn as al

STOPS = {"rho": [0.2, 0.5, 0.7, 0.9], "n": [5, 10, 20]}
MARKED = "#| sliders:\n#|   rho: [0.5, 0.7]\nal.widgets.curve()"
PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}


@pytest.mark.parametrize("page", [ROOT / "index.ipynb", *LESSONS], ids=lambda path: path.stem)
def test_every_widget_is_marked_with_stops_that_it_can_take(page):
    """A widget's cell may use the names of its lesson's opening cell."""
    code = [text_of(cell) for cell in cells_of(page) if cell["cell_type"] == "code"]
    assert {bool(slider_frames.stops_in(source)) for source in code if "al.widgets." in source} <= {
        True
    }
    names = {}
    for source in filter(slider_frames.stops_in, code):
        with plt.rc_context():
            exec("" if names else re.sub(r"(?m)^(%|plt\.).*", "", code[0]), names)
            *before, last = ast.parse(source).body
            exec(ast.unparse(before), names)
            slider_frames.check(eval(ast.unparse(last), names), slider_frames.stops_in(source))
        plt.close("all")


@pytest.fixture(scope="module")
def widget():
    return al.widgets.curve()


@pytest.mark.parametrize(
    ("stops", "message"),
    [
        ({"sigma": [1, 2]}, "no slider sigma"),
        ({"rho": [0.7, 1.0]}, r"cannot stop at \[1.0\]"),
        ({"beta": [12, 60]}, r"cannot stop at \[12\]"),
        ({"n": [10, "many"]}, "cannot stop at"),
        ({"rho": [0.5, 0.6]}, "include its start, 0.7"),
        ({"rho": [0.7, 0.5]}, "increasing"),
        ({"rho": [0.7]}, "two stops"),
        ({"n": list(range(4, 31)), "beta": list(range(0, 101, 5))}, "567 frames"),
    ],
)
def test_wrong_stops_are_refused(widget, stops, message):
    with pytest.raises(ValueError, match=message):
        slider_frames.check(widget, stops)


def test_a_mark_needs_lists_and_a_widget():
    with pytest.raises(ValueError, match="write lines such as"):
        slider_frames.stops_in("#| sliders:\n#|   rho: 0.7\nal.widgets.curve()")
    with pytest.raises(ValueError, match="end in a widget"):
        slider_frames.check(None, STOPS)


def test_frames_are_drawn_again_only_when_they_could_differ(widget, tmp_path):
    def record(source, version):
        return tmp_path / slider_frames.record(widget, source, str(tmp_path), version)["folder"]

    first = record(MARKED, "1")
    (first / "0.webp").unlink()
    assert record(f"#| fig-alt: Other words.\n{MARKED}", "1") == first
    assert not (first / "0.webp").exists()
    assert record(MARKED, "2") != first != record(MARKED.replace("0.5", "0.6"), "1")


def test_running_a_page_puts_sliders_in_place_of_its_widget(tmp_path, monkeypatch):
    for name in ("RUNS", "FRAMES"):
        monkeypatch.setattr(run_notebooks, name, tmp_path)
    monkeypatch.setenv("ASYMLEARN_STILL", "1")
    cells = [cell(code, outputs=[]) for code in ("import asymlearn as al\n_ = 1", MARKED)]
    (source := tmp_path / "page.ipynb").write_text(json.dumps(new_notebook() | {"cells": cells}))
    run_notebooks.run_together([source])
    _, code, sliders = for_readers(run_notebooks.with_outputs(source)["cells"], "../")
    assert (text_of(code), code["outputs"]) == ("al.widgets.curve()", [])
    assert (tmp_path / re.search(r'src="\.\./frames/(\S+1\.webp)"', text_of(sliders))[1]).exists()


@pytest.fixture(scope="module")
def site(widget, tmp_path_factory):
    """Serve a page of one panel and a page of two, with the real script and style sheet."""
    folder, drawn = tmp_path_factory.mktemp("site"), {}
    (folder / "nbs" / "theme").mkdir(parents=True)
    for path in ROOT.glob("nbs/theme/sliders.*"):
        (folder / "nbs" / "theme" / path.name).write_bytes(path.read_bytes())
    for name, made, stops in [
        ("one", widget, STOPS),
        ("two", al.widgets.profile(), {"rho": [0.2, 0.6]}),
    ]:
        drawn[name] = frames = slider_frames.draw(made, stops, folder / "frames" / name)
        frames["captions"][0] += ' <img src="x"> & "more" words, ' * 5
        (folder / f"{name}.html").write_text(
            '<!doctype html><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width">'
            '<link rel="stylesheet" href="nbs/theme/sliders.css">'
            f"{slider_html(frames, 'A <curve>.', '')}"
            '<p id="after" style="height: 200vh">After.</p>',
            encoding="utf-8",
        )
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", folder, drawn
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    with chromium() as page:
        yield page.context.browser


@pytest.fixture
def visit(site, browser):
    """Open a page, and afterwards check that it asked no other site for anything."""
    pages, asked, errors = [], [], []

    def opened(name="one", before=lambda page: None, **device):
        pages.append(page := browser.new_page(**device))
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        before(page)
        page.goto(f"{site[0]}{name}.html")
        return page

    opened.asked = asked
    yield opened
    for page in pages:
        page.close()
    assert all(url.startswith(site[0]) for url in asked)
    assert not errors


def shows(page, frame, name="one"):
    picture = page.locator(".panels img").first
    expect(picture).to_have_attribute("src", re.compile(rf"frames/{name}/{frame}\.webp$"))
    return picture


def test_each_frame_is_the_widgets_own_picture_and_caption(site, visit):
    page, widget = visit(), al.widgets.curve()
    for frame, (i, j) in enumerate(product(range(4), range(3))):
        page.get_by_role("slider", name="ρ").fill(str(i))
        page.get_by_role("slider", name="n").fill(str(j))
        widget.move(rho=STOPS["rho"][i], n=STOPS["n"][j])
        assert shows(page, frame).get_attribute("alt").startswith(widget.caption.value)
        own, kept = (
            np.asarray(Image.open(file).convert("RGB"), float)
            for file in (
                io.BytesIO(widget.image.value),
                site[1] / "frames" / "one" / f"{frame}.webp",
            )
        )
        assert abs(own - kept).max() < 64  # a frame has 256 colours
        assert abs(own - kept).mean() < 0.5


def test_the_keyboard_moves_a_slider_and_its_value_is_spoken(site, visit):
    page = visit()
    slider = page.get_by_role("slider", name="ρ")
    expect(slider).to_be_enabled()
    expect(slider).to_have_attribute("aria-valuetext", "0.7")
    page.keyboard.press("Tab")
    for key, value, frame in [("ArrowRight", "0.9", 10), ("Home", "0.2", 1)]:
        page.keyboard.press(key)
        expect(slider).to_have_attribute("aria-valuetext", value)
        expect(shows(page, frame)).to_have_attribute("alt", site[2]["one"]["captions"][frame])
    expect(page.get_by_role("group", name="A <curve>.")).to_contain_text(
        "Held at β = 60, noise σ = 2."
    )


def test_a_drag_changes_the_picture_before_it_ends_and_nothing_else_moves(site, visit):
    page = visit(viewport={"width": 600, "height": 800})
    after = page.locator("#after").bounding_box()
    page.get_by_role("slider", name="n").fill("0")
    box = page.get_by_role("slider", name="ρ").bounding_box()
    page.mouse.move(box["x"] + box["width"] * 2 / 3, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"], box["y"], steps=5)
    shows(page, 0)
    expect(page.locator(".words span")).to_have_text(site[2]["one"]["captions"][0])  # still text
    assert page.locator("#after").bounding_box() == after


def test_only_the_neighbours_are_fetched_before_a_slider_is_touched(visit):
    visit().wait_for_load_state("networkidle")
    assert set(re.findall(r"(\d+)\.webp", " ".join(visit.asked))) == {"4", "6", "7", "8", "10"}


def test_a_slow_frame_never_replaces_a_later_one(visit):
    held = []
    page = visit(before=lambda page: page.route("**/1.webp", lambda route: held.append(route)))
    page.get_by_role("slider", name="ρ").fill("0")
    expect(page.locator(".sliders")).to_have_attribute("aria-busy", "true")
    page.get_by_role("slider", name="ρ").fill("3")
    shows(page, 10)
    with page.expect_response("**/1.webp"):
        held[0].continue_()
    page.wait_for_timeout(200)
    shows(page, 10)


def test_a_frame_that_fails_says_so_and_is_tried_again(visit):
    page = visit(before=lambda page: page.route("**/1.webp", lambda route: route.abort()))
    page.get_by_role("slider", name="ρ").fill("0")
    expect(page.locator(".words span")).to_have_text("This picture could not be loaded.")
    page.unroute("**/1.webp")
    for place in "10":
        page.get_by_role("slider", name="ρ").fill(place)
    shows(page, 1)


def test_on_a_phone_the_panels_stack_and_a_finger_drags_the_slider(visit):
    page = visit("two", **PHONE)
    upper, lower = (panel.bounding_box() for panel in page.locator(".panels > span").all())
    assert lower["y"] >= upper["y"] + upper["height"] - 1
    assert min(upper["height"], lower["height"]) > 230
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    expect(page.get_by_role("slider")).to_be_enabled()
    box, screen = page.get_by_role("slider").bounding_box(), page.context.new_cdp_session(page)
    assert box["height"] > 32
    for kind, x in [("touchStart", 10), ("touchMove", 60), ("touchMove", box["width"] - 10)]:
        finger = {"x": box["x"] + x, "y": box["y"] + box["height"] / 2}
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    expect(page.locator(".panels img").last).to_have_attribute("src", re.compile(r"/1\.webp$"))


def test_without_javascript_there_is_a_still_picture(site, visit):
    page = visit(java_script_enabled=False)
    expect(shows(page, 7)).to_have_attribute("alt", site[2]["one"]["captions"][7])
    expect(shows(page, 7)).to_be_visible()
    expect(page.get_by_role("slider")).to_have_count(0)
