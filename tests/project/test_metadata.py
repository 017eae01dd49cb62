"""What a built wheel says of its licences and its requirements."""

import email
import os
import re
import subprocess
import zipfile

import pytest
from packaging.requirements import Requirement
from support import ROOT, find_program

import asymlearn as al

# From Google's list of what Colab has installed. It has no JupyterLab, so that replaces nothing.
COLAB = {
    "numpy": "2.1.3",
    "scipy": "1.16.3",
    "sympy": "1.14.0",
    "pandas": "2.2.3",
    "matplotlib": "3.10.0",
    "pillow": "11.3.0",
    "ipywidgets": "7.7.1",
    "tqdm": "4.67.3",
    "charset-normalizer": "3.4.9",
    "openpyxl": "3.1.5",
}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Return the wheel's files by name. It is built by way of the source archive."""
    uv, folder = os.environ.get("UV") or find_program("uv"), tmp_path_factory.mktemp("dist")
    subprocess.run([uv, "build", "--quiet", "--out-dir", folder], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture
def metadata(wheel):
    return email.message_from_bytes(wheel[f"asymlearn-{al.__version__}.dist-info/METADATA"])


@pytest.fixture
def sections(wheel):
    """Return the notice's text under each licence."""
    notice = wheel["asymlearn/data/licences/NOTICE.txt"].decode()
    _, *parts = re.split(r"(?m)^(.+)\n-{3,}$", notice)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def test_every_data_file_is_under_exactly_one_licence(wheel, sections):
    paths = [name.split("/")[2:] for name in wheel if name.startswith("asymlearn/data/")]
    shipped = {path[0] for path in paths} - {"assignments", "lessons", "licences"}
    listed = re.findall(r"(?m)^    (\w+\.csv|\w+(?=/))", "".join(sections.values()))
    assert sorted(listed) == sorted(shipped)


@pytest.mark.parametrize("name", [*al.datasets.names(), "plate"])
def test_the_notice_and_the_description_agree(name, sections):
    words = {
        "GPL-2.0-only": "(GPL-2)",
        "GPL-2.0-only OR GPL-3.0-only": "(GPL-2 or GPL-3)",
        "LicenseRef-None-Stated": "states no licence",
    }
    (licence,) = (term for term, text in sections.items() if f" {name}.csv" in text)
    assert words.get(licence, licence) in al.datasets.describe(name)


def test_the_metadata_names_every_licence_and_carries_its_text(wheel, metadata, sections):
    terms = {term.strip("()") for term in metadata["License-Expression"].split(" AND ")}
    assert terms == {"MIT", *sections}
    folder = f"asymlearn-{al.__version__}.dist-info/licenses/"
    texts = {path.split("/")[-1]: wheel[folder + path] for path in metadata.get_all("License-File")}
    cited = re.findall(r"[\w.-]+\.txt", "".join(sections.values()))
    assert set(texts) == {"LICENSE", "NOTICE.txt", *cited}
    for name, edition in (("GPL-2.0.txt", b"Version 2, June"), ("GPL-3.0.txt", b"Version 3, 29")):
        assert edition in texts[name]
        assert b"END OF TERMS AND CONDITIONS" in texts[name]
    assert b"Matthew Newville" in texts["BSD-3-Clause.txt"]


def test_nbgrader_comes_only_with_its_extra(metadata):
    needs = [Requirement(line) for line in metadata.get_all("Requires-Dist")]
    (marker,) = (need.marker for need in needs if need.name == "nbgrader")
    assert [marker.evaluate({"extra": extra}) for extra in ("", "nbgrader")] == [False, True]


def test_no_requirement_would_replace_what_colab_has(metadata):
    needs = [Requirement(line) for line in metadata.get_all("Requires-Dist")]
    admitted = {need.name for need in needs if COLAB.get(need.name, "0") in need.specifier}
    assert admitted >= set(COLAB)
