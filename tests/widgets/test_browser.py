"""A newcomer's first minutes: `asymlearn course`, JupyterLab and Chromium, all real."""

import http.client

import nbformat
import pytest
from lab import HANDLE, chromium, course_server, nudge, run_all, run_code, show_cell
from playwright.sync_api import expect
from support import LESSONS

import asymlearn as al


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with course_server(tmp_path_factory.mktemp("lab")) as record:
        yield record


@pytest.fixture(scope="module")
def page():
    with chromium() as page:
        yield page


def test_the_server_is_on_loopback_and_wants_its_token(server):
    def status(query):
        connection = http.client.HTTPConnection("127.0.0.1", server["port"], timeout=60)
        connection.request("GET", f"/api/contents{query}")
        return connection.getresponse().status

    assert server["hostname"] == "127.0.0.1"
    assert len(server["token"]) >= 32
    assert (status(""), status(f"?token={server['token']}")) == (403, 200)


def test_lesson_one_opens_and_a_slider_changes_the_picture(server, page):
    page.goto(f"http://127.0.0.1:{server['port']}/?token={server['token']}")
    cells = run_all(page, "01-the-curve.ipynb")
    show_cell(page, next(i for i, cell in enumerate(cells) if "al.widgets.curve" in cell["source"]))
    picture, caption = (
        page.locator(".widget-vbox > img"),
        page.locator(".widget-vbox > .widget-label"),
    )
    expect(caption).to_contain_text("ρ = 0.7.", timeout=60_000)
    before, address = picture.screenshot(), picture.get_attribute("src")
    page.locator(HANDLE).first.press("End")
    expect(caption).to_contain_text("ρ = 0.99.", timeout=60_000)
    expect(picture).not_to_have_attribute("src", address, timeout=60_000)
    page.wait_for_function("document.querySelector('.widget-vbox > img').complete")
    assert picture.screenshot() != before


def test_every_widget_of_every_lesson_redraws(server, page):
    """Each widget's cell is run after its lesson's opening cell, and all share one kernel."""
    sources = []
    for lesson in LESSONS:
        code = [cell.source for cell in nbformat.read(lesson, 4).cells if cell.cell_type == "code"]
        sources += [code[0], *(source for source in code if "al.widgets." in source)]
    assert all(
        any(f"widgets.{name}(" in source for source in sources) for name in al.widgets.__all__
    )
    run_code(page, server, sources)
    pixels = """cell => {
        const image = cell.querySelector('.jp-OutputArea img');
        const canvas = Object.assign(document.createElement('canvas'), {width: 500, height: 250});
        canvas.getContext('2d').drawImage(image, 0, 0, 500, 250);
        return canvas.toDataURL();
    }"""
    for place in (i for i, source in enumerate(sources) if "al.widgets." in source):
        cell = show_cell(page, place)
        before = page.evaluate(pixels, cell)
        nudge(page, cell)
        assert page.evaluate(pixels, cell) != before, sources[place]
