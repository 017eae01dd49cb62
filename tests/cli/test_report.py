"""The report, as Chromium shows it, and the calls in it, as a shell and Python run them."""

import base64
import json
import os
import subprocess
import sysconfig
from xml.etree import ElementTree

import pytest
from lab import chromium
from plates import WELLS, assay, csv, plate
from support import find_program

import asymlearn as al
from asymlearn._cli.main import main

X = "<img src=a onerror=alert(1)> $\\frac{$"
Y = '</title><script>alert(2)</script> "it\'s"'
GROUPS = ['"><svg onload=alert(3)>', "$x^$ &amp; `touch made` 試料 \\", "w" * 300]
FILE = '<b id=made>it\'s $(touch made) "a"\t.csv' if os.name == "posix" else "it's $(a) &amp;.csv"
posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell and links")


@pytest.fixture(scope="module")
def browser():
    with chromium() as page:
        yield page.context.browser


@pytest.fixture
def show(browser, tmp_path, monkeypatch, capsys):
    """Make a report, and open it on a phone. It must ask for nothing, and raise no dialog."""
    monkeypatch.chdir(tmp_path)
    page, events = browser.new_page(viewport={"width": 375, "height": 700}), []
    page.on("request", lambda r: r.url.startswith("data:") or events.append(r.url))
    page.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: events.append(message.text))

    def show(content, *options, name="data.csv", status=0):
        (tmp_path / name).write_text(content, encoding="utf-8")
        assert main(["fit", name, "--report", "out.html", *options]) == status
        page.goto(address := (tmp_path / "out.html").as_uri())
        assert events == [address]
        assert page.locator("script, link, iframe, [onerror], [onload], #made").count() == 0
        assert page.evaluate("[...document.images].every(i => i.naturalWidth && i.alt)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        return page, capsys.readouterr().out

    yield show
    page.close()


def hostile_long():
    table = plate(GROUPS, X).melt(id_vars=X, var_name="<i>lot</i>", value_name=Y)
    return csv(table), "--by", "<i>lot</i>"


def lettering(image):
    svg = base64.b64decode(image.get_attribute("src").partition(",")[2])
    return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def cells(page, name):
    heading = page.get_by_role("rowheader", name=name, exact=True)
    return page.locator("tr", has=heading).first.locator("td").all_inner_texts()


def test_the_plain_curve_has_every_part(show):
    page, _ = show(csv(al.datasets.load("wtloss")) + "Source: a clinic\n")
    headings = page.locator("h2").all_inner_texts()
    assert headings == ["Notes", "Estimates", "What the names mean", "Residuals", "To repeat it"]
    assert "Skipped" in page.locator("li").first.inner_text()
    assert cells(page, "alpha") == ["81.37", "2.27", "76.48", "85.63"]  # as R gives them
    assert page.locator("img").count() == 4
    assert page.locator(".scroll").evaluate("table => table.scrollWidth == table.clientWidth")


def test_a_doubtful_fit_says_so_first(show):
    page, _ = show("x,y\n1,2\n2,4\n3,6\n4,8\n")
    assert "straight line" in page.locator(".verdict.doubt").inner_text()


def test_a_ranking_and_derived_quantities_are_shown(show):
    words = ["--model", "auto", "--among", "logistic4,richards,power"]
    page, out = show(csv(al.datasets.load("onion")), *words)
    assert "Ranking" in page.locator("h2").all_inner_texts()
    assert "cannot tell" in page.locator("li").first.inner_text()
    printed = [line.split() for line in out.splitlines()]
    for name in ["power", *al.models.describe("richards").derived]:
        assert [name, *filter(None, cells(page, name))] in printed


@pytest.mark.parametrize(
    "options", [[], ["--model", "logistic"], ["--model", "logistic", "--shared", "gamma"]], ids=str
)
def test_hostile_text_stays_text(show, options):
    page, _ = show(*hostile_long(), *options, name=FILE)
    assert page.title() == page.locator("h1").inner_text() == f"{Y} against {X}, by <i>lot</i>"
    assert page.locator(".plate b").all_text_contents() == GROUPS
    assert page.locator(".plate a").first.get_attribute("title") == GROUPS[0]
    assert FILE.replace("\t", " ") in page.locator("p").first.text_content()
    assert {X, Y} <= set(lettering(page.locator("img[alt*='fitted curve']").first))


@pytest.mark.parametrize("options", [[], ["--pool"]], ids=["apart", "pooled"])
def test_a_plate_is_seen_at_a_glance(show, options):
    table = plate().assign(B2=None)
    page, _ = show(csv(table), "--model", "logistic", *options, status=1)
    assert page.locator(".plate b").all_inner_texts() == WELLS
    assert page.locator(".plate .doubt b").all_inner_texts() == ["B2"]
    assert page.locator(".verdict").first.inner_text().startswith("95 with status ok")
    assert float(cells(page, "H12")[2]) == pytest.approx(1.95, abs=0.03)
    page.set_viewport_size({"width": 1300, "height": 900})
    tops = page.locator(".plate a").evaluate_all("all => all.map(a => a.offsetTop)")
    assert [tops.count(top) for top in set(tops)] == [12] * 8
    page.locator(".plate a").last.click()
    assert page.locator("#group-95").is_visible()


@pytest.mark.parametrize("options", [[], ["--pool"]], ids=["apart", "pooled"])
def test_a_parameter_may_have_the_name_of_a_heading(show, options):
    rows = [f"{g},{x},{g * x**2}" for g in (3, 5) for x in (1, 2, 3, 4)]
    page, _ = show("\n".join(["g,x,y", *rows]), "--by", "g", "--model", "status*x^n", *options)
    status, *numbers = cells(page, "5")
    assert (status, list(map(float, numbers))) == ("ok", pytest.approx([4, 5, 2]))


def test_a_report_with_no_fit_at_all_gives_the_reasons(show):
    page, _ = show("g,x,y\na,1,2\nb,1,2\n", "--by", "g", status=1)
    assert "Estimating 3 parameters" in page.locator("li").first.inner_text()


RUNS = {
    "curve": (*hostile_long(), "--fix", "alpha=2", "--level", "0.9", "--derive", "1/rate"),
    "wide": (csv(plate([*GROUPS, "t"], X)), "--wide", "--skip", "t", "--model", "a*x^b +\n c"),
    "auto": (*hostile_long(), "--model", "auto", "--among", "gompertz,logistic"),
    "joint": (
        assay().to_csv(index=False, sep=";", decimal=","),
        *("--model", "hill", "--by", "compound", "--weights", "w", "--shared", "top"),
        *("--bounds", "slope=0.5:inf", "--start", "ec50[B]=15", "--decimal", ","),
    ),
}


@posix
@pytest.mark.parametrize("name", RUNS)
def test_both_calls_repeat_the_fit(show, tmp_path, capsys, any_status, name):
    page, out = show(*RUNS[name], "--json", name=FILE)
    shell, python = (page.locator(f"#{kind}").inner_text() for kind in ("shell", "python"))
    first = (tmp_path / "out.html").read_bytes()
    (tmp_path / "out.html").unlink()
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    again = subprocess.run(
        [find_program("bash"), "-c", shell], env=os.environ | {"PATH": path}, capture_output=True
    )
    assert (again.returncode, again.stdout.decode()) == (0, out)
    assert (tmp_path / "out.html").read_bytes() == first
    exec(python, made := {})
    records = json.loads(out)
    if isinstance(records, dict):
        assert made["f"].params.to_dict() == records["params"]
    else:
        fits = {group: f.params.to_dict() for group, f in made["fits"].items()}
        assert fits == {record["group"]: record["params"] for record in records}
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted([FILE, "out.html"])


@posix
@pytest.mark.parametrize("target", ["data.html", "./data.html", "soft.html", "hard.html"])
def test_the_report_never_overwrites_the_data(tmp_path, monkeypatch, capsys, target):
    monkeypatch.chdir(tmp_path)
    (data := tmp_path / "data.html").write_text(content := csv(al.datasets.load("wtloss")))
    (tmp_path / "soft.html").symlink_to(data)
    (tmp_path / "hard.html").hardlink_to(data)
    assert main(["fit", "data.html", "--report", target]) == 2
    assert "overwrite the data" in capsys.readouterr().err
    assert data.read_text() == content


def test_the_labels_of_subjects_and_strata_stay_text(show):
    pines = al.datasets.load("loblolly")[:18].set_axis([X, "age", "height"], axis=1)
    pines[X] = [label for label in GROUPS for _ in range(6)]
    page, _ = show(csv(pines), "--subject", X, "--random", "alpha", "--variance-by", X)
    assert page.locator(".plate b").all_text_contents() == GROUPS
    assert page.locator(".plate svg").count() == 3
    headings = page.locator("th").all_text_contents()
    assert {X, *GROUPS, *(f"sigma[{label}]" for label in GROUPS)} <= set(headings)
