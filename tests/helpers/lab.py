"""Drive JupyterLab in Chromium, for the browser tests and the widget benchmark."""

import json
import os
import shutil
import socket
import subprocess
import sysconfig
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import sync_playwright
from support import find_program

# A careless user's settings, which the command must overrule, and what the test needs.
SETTINGS = {
    "IdentityProvider": {"token": ""},
    "ServerApp": {"ip": "127.0.0.2", "port": 0, "open_browser": False},
    "LabApp": {
        "expose_app_in_browser": True,
        "open_browser": False,
        "news_url": None,
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
    },
}
PANEL = "window.jupyterapp?.shell.currentWidget"
HANDLE = ".noUi-handle, .ui-slider-handle"  # of a slider in ipywidgets 8, and in 7
CHROMES = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
]

# Press a key on a slider, and return the milliseconds until a different picture is decoded.
NUDGE = """async ([cell, handle, back]) => {
    const picture = () => cell.querySelector('.jp-OutputArea img');
    const before = picture().src, start = performance.now();
    const [value, low, high] = handle.hasAttribute('aria-valuenow')
        ? ['now', 'min', 'max'].map(end => Number(handle.getAttribute('aria-value' + end)))
        : [parseFloat(handle.style.left), 0, 100];
    const left = value >= high || (back && value > low);
    const key = left ? {key: 'ArrowLeft', keyCode: 37} : {key: 'ArrowRight', keyCode: 39};
    for (const kind of ['keydown', 'keyup'])
        handle.dispatchEvent(new KeyboardEvent(kind, {...key, bubbles: true}));
    while (!picture()?.src || picture().src === before) {
        if (performance.now() - start > 60000) throw new Error('the picture did not change');
        await new Promise(resume => setTimeout(resume, 2));
    }
    await picture().decode();
    return performance.now() - start;
}"""


def listening_server(home):
    """Return the server's record of itself, or None until it accepts connections.

    Jupyter writes the record, and logs that it is running, before it opens the port.
    """
    for path in home.glob("jpserver-*.json"):
        with suppress(json.JSONDecodeError, ConnectionRefusedError):
            record = json.loads(path.read_text())
            socket.create_connection(("127.0.0.1", record["port"]), timeout=60).close()
            return record
    return None


@contextmanager
def course_server(home):
    """Run `asymlearn course` on a free port, and yield its record once it is listening."""
    (home / "jupyter_server_config.json").write_text(json.dumps(SETTINGS))
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR")
    command = [shutil.which("asymlearn", path=sysconfig.get_path("scripts")), "course", "my course"]
    with (home / "log").open("w") as log:
        environment = os.environ | dict.fromkeys(folders, str(home))
        process = subprocess.Popen(command, cwd=home, env=environment, stdout=log, stderr=log)
    try:
        for _ in range(1200):
            if (record := listening_server(home)) or process.poll() is not None:
                break
            time.sleep(0.1)
        assert record, (home / "log").read_text()
        yield record
    finally:
        process.terminate()
        process.wait(60)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_program(*CHROMES))
        page = browser.new_page(viewport={"width": 1300, "height": 1000})
        page.set_default_timeout(120_000)
        yield page
        browser.close()


def run_all(page, name):
    """Run the notebook that is opening, and return its cells."""
    page.wait_for_function(f"{PANEL}?.context?.path === {json.dumps(name)}")
    page.wait_for_function(f"{PANEL}.sessionContext.session?.kernel?.status === 'idle'")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    cells = page.evaluate(f"{PANEL}.content.model.toJSON().cells")
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    errors = [output["traceback"] for output in outputs if output["output_type"] == "error"]
    assert not errors, "\n".join(errors[0])
    return cells


def run_code(page, server, sources):
    """Open a notebook of these code cells, and run it."""
    cells = [
        {
            "cell_type": "code",
            "metadata": {},
            "source": source,
            "outputs": [],
            "execution_count": None,
        }
        for source in sources
    ]
    notebook = {
        "cells": cells,
        "metadata": {"kernelspec": {"name": "python3", "display_name": "Python"}},
        "nbformat": 4,
        "nbformat_minor": 4,
    }
    Path(server["root_dir"], "trial.ipynb").write_text(json.dumps(notebook))
    page.goto(
        f"http://127.0.0.1:{server['port']}/lab/workspaces/trial/tree/trial.ipynb?token={server['token']}"
    )
    run_all(page, "trial.ipynb")


def show_cell(page, place):
    """Scroll to a cell that holds a widget, and return its element once the picture is there."""
    page.evaluate(f"{PANEL}.content.scrollToItem({place}, 'start')")
    cell = page.evaluate_handle(f"{PANEL}.content.widgets[{place}].node")
    page.wait_for_function(f"cell => cell.querySelector('{HANDLE}')", arg=cell)
    page.wait_for_function(
        "cell => cell.querySelector('.jp-OutputArea img')?.naturalWidth", arg=cell
    )
    return cell


def nudge(page, cell, number=0, back=False):
    """Move a slider by one step, and return the seconds until the picture has changed."""
    return page.evaluate(NUDGE, [cell, cell.query_selector_all(HANDLE)[number], back]) / 1000
