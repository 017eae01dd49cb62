"""`asymlearn course` on a folder that an earlier release made."""

import shutil
import subprocess
import sys

import nbformat
import pytest
import released
from support import LESSONS, PRIMER

import asymlearn as al
from asymlearn._cli.main import main
from asymlearn.course import _lessons


@pytest.fixture(scope="module", params=released.RELEASES)
def made_by_release(request, tmp_path_factory):
    home = tmp_path_factory.mktemp("release")
    released.unpack(request.param, home)
    code = "import asymlearn as al; al.course.copy_lessons('mine'); print(al.__file__)"
    done = subprocess.run([sys.executable, "-c", code], cwd=home, capture_output=True, text=True)
    assert done.stdout.startswith(str(home.resolve())), done.stderr
    return home / "mine"


@pytest.fixture
def folder(made_by_release, tmp_path):
    mine = shutil.copytree(made_by_release, tmp_path / "mine")
    work_in(mine / LESSONS[0].name)
    (mine / "notes.txt").write_text("Ask about exercise 3.")
    return mine


def work_in(path):
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("answer = 42"))
    nbformat.write(notebook, path)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def start(folder, capsys):
    assert main(["course", str(folder), "--no-launch"]) == 0
    return capsys.readouterr().out


def test_new_lessons_arrive_changed_ones_go_beside_and_nothing_is_lost(folder, tmp_path, capsys):
    before, said = contents(folder), start(folder, capsys)
    al.course.copy_lessons(tmp_path / "fresh")
    today = contents(tmp_path / "fresh")
    assert set(today) == {path.name for path in [*LESSONS, PRIMER]}
    added = {name: text for name, text in today.items() if name not in before}
    beside = {
        name.replace(".ipynb", ".new.ipynb"): text for name, text in today.items() if name in before
    }
    assert "16-which-curve.ipynb" in added
    assert contents(folder) == before | added | beside
    assert f"did not have: {len(added)}," in said
    assert f"since your copies were made: {len(beside)}." in said
    assert all(name in said for name in added | beside)


def test_starting_again_adds_nothing_however_the_new_copies_were_used(folder, capsys):
    start(folder, capsys)
    first, second = (folder / f"{lesson.stem}.new.ipynb" for lesson in LESSONS[:2])
    work_in(first)
    work_in(folder / "16-which-curve.ipynb")
    second.replace(folder / LESSONS[1].name)
    before, said = contents(folder), start(folder, capsys)
    assert contents(folder) == before
    assert "have changed" not in said


def test_a_later_edition_goes_beside_both_earlier_ones(folder, tmp_path, capsys, monkeypatch):
    start(folder, capsys)
    work_in(folder / f"{LESSONS[0].stem}.new.ipynb")
    later = shutil.copytree(PRIMER.parent, tmp_path / "later")
    work_in(later / LESSONS[0].name)
    monkeypatch.setattr(_lessons, "_sources", lambda: [later / p.name for p in [*LESSONS, PRIMER]])
    before = contents(folder)
    start(folder, capsys)
    after = contents(folder)
    assert b"answer = 42" in after.pop(f"{LESSONS[0].stem}.new-2.ipynb")
    assert after == before


def test_a_damaged_copy_is_kept_too(folder, capsys):
    (folder / LESSONS[2].name).write_bytes(b"\xff{ half a notebook")
    start(folder, capsys)
    assert (folder / LESSONS[2].name).read_bytes() == b"\xff{ half a notebook"
    nbformat.validate(nbformat.read(folder / f"{LESSONS[2].stem}.new.ipynb", as_version=4))


def test_a_program_that_copies_the_lessons_gets_updates_only_if_it_asks(folder):
    assert set(al.course.copy_lessons(folder).values()) == {"kept", "copied"}
    assert not list(folder.glob("*.new*"))
