"""Starting and stopping the course, on a machine that has a Jupyter set-up of its own."""

import http.cookiejar
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import sysconfig
import time
import urllib.error
import urllib.request
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
from jupyter_server.auth import passwd
from support import ROOT, find_program

COMMAND = [shutil.which("asymlearn", path=sysconfig.get_path("scripts")), "course", "my course"]
posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(content if isinstance(content, str) else json.dumps(content))


def wait_for(condition):
    for _ in range(1800):
        if found := condition():
            return found
        time.sleep(0.1)
    raise TimeoutError


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@contextmanager
def started(home, command=COMMAND, **variables):
    """Run a command as a terminal would, and yield its process and the address that it prints."""
    folders = {f"JUPYTER_{n.upper()}_DIR": str(home / n) for n in ("config", "data", "runtime")}
    if not (home / "config").exists():
        settings = {"ServerApp": {"port": 0, "open_browser": False}}
        write(home / "config" / "jupyter_server_config.json", settings)
    environment, log = os.environ | folders | variables, home / "log"
    # A test runner in the background ignores Ctrl-C, and its children would inherit that.
    heed = {"preexec_fn": heed_signals, "start_new_session": True} if os.name == "posix" else {}
    with log.open("w") as out:
        process = psutil.Popen(command, cwd=home, env=environment, stdout=out, stderr=out, **heed)
    try:
        wait_for(lambda: "Ctrl-C here" in log.read_text() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        (address,) = set(re.findall(r"http\S+token=\S+", log.read_text()))
        yield process, address
    finally:
        with suppress(psutil.NoSuchProcess):
            for one in [*process.children(recursive=True), process]:
                one.kill()
        process.wait()


def heed_signals():
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


def visit(address, body=None):
    cookies = urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())
    browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
    return browser.open(address, body and json.dumps(body).encode(), timeout=180)


def api(address, path, body=None):
    with visit(re.sub(r"/lab/tree/[^?]*", f"/api/{path}", address), body) as reply:
        return json.load(reply)


def start_kernel(process, address):
    """Start the kernel that the lessons ask for, and return its process."""
    name = api(address, "contents/01-the-curve.ipynb")["content"]["metadata"]["kernelspec"]["name"]
    connection = api(address, "kernels", {"name": name})["id"]

    def kernel():
        for child in process.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                if connection in " ".join(child.cmdline()):
                    return child
        return None

    return wait_for(kernel)


@pytest.mark.parametrize("style", ["server", "lab", "notebook"])
def test_the_printed_address_logs_in_and_opens_lesson_one(style, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port, elsewhere = taken.getsockname()[1], str(tmp_path / "config")
        usual = {"port": port, "port_retries": 0, "base_url": "/mine/", "open_browser": False}
        usual |= {"ip": "127.0.0.2", "default_url": "/lab", "token": ""}
        secret = {"token": "theirs", "hashed_password": passwd("theirs", "sha1")}
        settings = {
            "server": {
                "ServerApp": usual | {"root_dir": elsewhere, "log_level": "INFO"},
                "PasswordIdentityProvider": secret | {"password_required": True},
                "FileContentsManager": {"root_dir": elsewhere, "preferred_dir": elsewhere},
            },
            "lab": {"ServerApp": usual, "LabApp": {"default_url": "/lab", "open_browser": False}},
            "notebook": {"NotebookApp": usual | {"notebook_dir": elsewhere}},
        }[style]
        # JupyterLab heeds the old notebook's settings only in its own files.
        name = "lab" if style == "lab" else "server"
        write(tmp_path / "config" / f"jupyter_{name}_config.json", settings)
        with started(tmp_path, JUPYTER_TOKEN="theirs", BROWSER="no-such-browser") as running:
            process, address = running
            form = r"(http://127\.0\.0\.1:(\d+)/mine)/lab/tree/01-the-curve\.ipynb\?token=(\w{48})"
            base, chosen, token = re.fullmatch(form, address).groups()
            assert int(chosen) != port
            assert token not in " ".join(process.cmdline())
            for entrance in (address, f"{base}/?token={token}"):
                with visit(entrance) as page:
                    assert page.url == address
                    assert b"jupyter-config-data" in page.read()
            assert api(address, "contents/01-the-curve.ipynb")["type"] == "notebook"
            for wrong in ("", "theirs"):
                with pytest.raises(urllib.error.HTTPError, match="403"):
                    api(address.replace(token, wrong), "contents")


def test_the_kernel_is_this_python_and_the_users_set_up_is_untouched(tmp_path):
    other = {"argv": ["another-python"], "display_name": "Other", "language": "python"}
    for place in ("data/kernels/python3", "path/kernels/python3", "data/kernels/other"):
        write(tmp_path / place / "kernel.json", other)
    settings = {
        "ServerApp": {"port": 0, "open_browser": False},
        "KernelSpecManager": {"allowed_kernelspecs": ["other"], "ensure_native_kernel": False},
        "MappingKernelManager": {"default_kernel_name": "other"},
    }
    write(tmp_path / "config" / "jupyter_server_config.json", settings)
    theirs = {path: path.read_bytes() for path in tmp_path.rglob("*.json")}
    variables = {"JUPYTER_PATH": str(tmp_path / "path"), "JUPYTER_PREFER_ENV_PATH": "0"}
    with started(tmp_path, **variables) as (process, address):
        offered = api(address, "kernelspecs")
        assert offered["default"] == "python3"
        assert offered["kernelspecs"]["other"]["spec"]["argv"] == ["another-python"]
        python = offered["kernelspecs"]["python3"]["spec"]["argv"][0]
        assert Path(python).parent == Path(sys.executable).parent
        assert "ipykernel_launcher" in start_kernel(process, address).cmdline()
    after = (path for path in tmp_path.rglob("*.json") if "runtime" not in path.parts)
    assert {path: path.read_bytes() for path in after} == theirs


@posix
@pytest.mark.parametrize(
    ("names", "whole_group"),
    [("SIGINT", True), ("SIGINT SIGINT", True), ("SIGHUP", True)]
    + [(name, False) for name in ("SIGINT", "SIGTERM", "SIGHUP")],
)
def test_dev_course_ends_only_after_its_server_and_kernel(names, whole_group, tmp_path):
    uv = os.environ.get("UV") or find_program("uv")
    variables = {
        "PATH": os.pathsep.join([str(Path(uv).parent), *os.get_exec_path()]),
        "UV_PROJECT_ENVIRONMENT": sys.prefix,
        "UV_NO_SYNC": "1",
    }
    with started(tmp_path, [sys.executable, ROOT / "dev.py", "course"], **variables) as running:
        process, address = running
        kernel = start_kernel(process, address)
        family = [kernel, kernel.parent(), *process.children()]  # the kernel, the server and uv
        try:
            for name in names.split():
                (os.killpg if whole_group else os.kill)(process.pid, getattr(signal, name))
            assert process.wait(180) == 0
            assert [one for one in family if not is_gone(one)] == []
            assert list((tmp_path / "runtime").glob("*.json")) == []
        finally:
            for one in (one for one in family if not is_gone(one)):
                one.kill()


@posix
@pytest.mark.parametrize(
    "variables",
    [
        {"PIP_CONFIG_FILE": "pip.ini"},
        {"PIP_USER": "1"},
        {"PIP_PREFIX": "elsewhere", "PIP_REQUIRE_VIRTUALENV": "1"},
    ],
    ids=lambda variables: next(iter(variables)),
)
def test_dev_installs_uv_wherever_pip_is_told_to_install(variables, tmp_path):
    shutil.copy(ROOT / "dev.py", tmp_path)
    write(tmp_path / "pip.ini", "[global]\nuser = yes")
    with zipfile.ZipFile(tmp_path / "uv-9-py3-none-any.whl", "w") as wheel:
        wheel.writestr("uv.py", "def main(): print('the stand-in ran')")
        for name, text in {
            "METADATA": "Metadata-Version: 2.1\nName: uv\nVersion: 9",
            "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any",
            "entry_points.txt": "[console_scripts]\nuv = uv:main",
            "RECORD": "",
        }.items():
            wheel.writestr(f"uv-9.dist-info/{name}", text)
    offline = {"PATH": "", "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": ".", "PYTHONPATH": ".uv"}
    command, environment = [sys.executable, "dev.py", "run", "x"], os.environ | offline | variables
    said = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    assert said.endswith("the stand-in ran\n")


@pytest.mark.parametrize(
    ("kernel_half", "page_half", "draws"),
    [
        ("7.7.1", "3.0.17", False),
        ("7.7.1", "1.1.7", False),
        ("8.1.9", "1.1.11", False),
        ("7.7.1", "1.1.11", True),
        ("8.1.9", "3.0.17", True),
    ],
)
def test_the_command_says_when_sliders_cannot_draw(kernel_half, page_half, draws, tmp_path):
    for name, version in (("ipywidgets", kernel_half), ("jupyterlab_widgets", page_half)):
        record = f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}"
        write(tmp_path / f"{name}-{version}.dist-info" / "METADATA", record)
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    command = [*COMMAND, "--no-launch"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0
    assert ("-m pip install --upgrade ipywidgets jupyterlab_widgets" in done.stderr) != draws
    assert (f"ipywidgets {kernel_half} with" in done.stderr) != draws
