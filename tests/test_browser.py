"""A newcomer's first minutes: `asymlearn course`, JupyterLab and Chromium, all real."""

import http.client
import json
import os
import shutil
import subprocess
import sysconfig
import time

import pytest
from playwright.sync_api import expect, sync_playwright
from support import find_program

# A careless user's settings, which the command must overrule, and what the test needs.
SETTINGS = {
    "IdentityProvider": {"token": ""},
    "ServerApp": {"ip": "127.0.0.2", "open_browser": False},
    "LabApp": {
        "expose_app_in_browser": True,
        "open_browser": False,
        "news_url": None,
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
    },
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    (home / "jupyter_server_config.json").write_text(json.dumps(SETTINGS))
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR")
    command = [shutil.which("asymlearn", path=sysconfig.get_path("scripts")), "course", "my course"]
    with (home / "log").open("w") as log:
        environment = os.environ | dict.fromkeys(folders, str(home))
        process = subprocess.Popen(command, cwd=home, env=environment, stdout=log, stderr=log)
    try:
        for _ in range(1200):
            if "is running at" in (home / "log").read_text() or process.poll() is not None:
                break
            time.sleep(0.1)
        records = list(home.glob("jpserver-*.json"))
        assert records, (home / "log").read_text()
        yield json.loads(records[0].read_text())
    finally:
        process.terminate()
        process.wait(60)


def test_the_server_is_on_loopback_and_wants_its_token(server):
    def status(query):
        connection = http.client.HTTPConnection("127.0.0.1", server["port"], timeout=60)
        connection.request("GET", f"/api/contents{query}")
        return connection.getresponse().status

    assert server["hostname"] == "127.0.0.1"
    assert len(server["token"]) >= 32
    assert (status(""), status(f"?token={server['token']}")) == (403, 200)


def test_lesson_one_opens_and_a_slider_changes_the_picture(server):
    chromium = find_program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1300, "height": 1000})
        page.set_default_timeout(120_000)
        page.goto(f"http://127.0.0.1:{server['port']}/?token={server['token']}")
        panel = "window.jupyterapp?.shell.currentWidget"
        page.wait_for_function(f"{panel}?.sessionContext?.session?.kernel?.status === 'idle'")
        assert page.evaluate(f"{panel}.context.path") == "01-the-curve.ipynb"
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        cells = page.evaluate(f"{panel}.content.model.toJSON().cells")
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        assert "error" not in {output["output_type"] for output in outputs}
        place = next(i for i, cell in enumerate(cells) if "al.widgets.curve" in cell["source"])
        page.evaluate(f"{panel}.content.scrollToItem({place}, 'start')")

        picture, caption = (
            page.locator(".widget-vbox > img"),
            page.locator(".widget-vbox > .widget-label"),
        )
        expect(caption).to_contain_text("ρ = 0.7.", timeout=60_000)
        before, address = picture.screenshot(), picture.get_attribute("src")
        page.locator(".noUi-handle").first.press("End")
        expect(caption).to_contain_text("ρ = 0.99.", timeout=60_000)
        expect(picture).not_to_have_attribute("src", address, timeout=60_000)
        page.wait_for_function("document.querySelector('.widget-vbox > img').complete")
        assert picture.evaluate("image => image.naturalWidth") > 0
        assert picture.screenshot() != before
        browser.close()
