"""The report, in a real browser."""

import re
from pathlib import Path

import pytest
from helpers import PROPERTIES, command, program, unavailable
from playwright.sync_api import sync_playwright

import bracing
from bracing.report import html, snapshot
from validation.models import span

HOSTILE = "<script>window.ran = 1</script><img src=x onerror='window.ran = 1'> $\\bad{$ {{ 7*7 }}"


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def no_rendering(monkeypatch):
    """The rendering process dies, as it does without OpenGL."""
    monkeypatch.setattr(snapshot, "__name__", "no_such_module")


def opened(browser, path):
    page = browser.new_page()
    problems = []
    page.on("pageerror", lambda error: problems.append(error))
    page.on(
        "request", lambda r: r.url.startswith(("data:", path.as_uri())) or problems.append(r.url)
    )
    page.goto(path.as_uri())
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert problems == []
    return page


@pytest.mark.slow
def test_the_roof_girders_report(browser, tmp_path):
    path = tmp_path / "girder.html"
    assert command("check", "--example", "roof-girder", "--report", path).returncode == 0
    page = opened(browser, path)
    assert page.inner_text(".verdict").startswith("NOT ADEQUATE")
    assert page.locator("#results tbody tr").count() == 4
    assert page.locator("img.diagrams").count() == 1
    text = page.inner_text("body")
    for words in (
        "29,000 ksi (default)",
        "Section G2.1",
        "Appendix 6.3.2a",
        "2,986",
        "not checked",
    ):
        assert words in text
    for width in (400, 700):  # a phone, and a printed page
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        page.emulate_media(media="print")
    assert 3 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf())) <= 9
    if not page.locator("#shape").count():
        unavailable("3D rendering is unavailable")


@pytest.mark.usefixtures("no_rendering")
def test_a_users_text_stays_text_and_the_report_survives_without_3d(browser, tmp_path):
    keys = ("title", "brace.1.name", "combination.1.name", "load.1.name")
    results = bracing.check(bracing.example("floor-beam", dict.fromkeys(keys, HOSTILE)))
    results.report(path := tmp_path / "beam.html")
    page = opened(browser, path)
    assert page.evaluate("window.ran") is None
    assert page.inner_text("h1") == HOSTILE
    assert "3D rendering was unavailable" in page.inner_text("#no-shape")
    assert page.locator("img.diagrams").count() == 2
    assert "<script>" not in results._repr_html_()


@pytest.mark.usefixtures("no_rendering")
@pytest.mark.parametrize(
    ("model", "words"),
    [
        (bracing.load(Path(__file__).parents[1] / "released" / "format-1.toml"), "βsec"),
        (span(99, PROPERTIES, {"type": "axial", "tension": 5}), "no buckling"),
        (
            span(99, {"A": 5, "Ix": 9}, {"type": "axial", "compression": 5}, planar=True),
            "INCOMPLETE",
        ),
    ],
    ids=["every key", "no modes", "planar"],
)
def test_unusual_models_have_reports_too(model, words, tmp_path):
    bracing.check(model).report(path := tmp_path / "report.html")
    assert words in path.read_text("utf-8")


@pytest.mark.usefixtures("no_rendering")
def test_a_failed_write_leaves_the_old_report_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "report.html").write_text("old")
    monkeypatch.setattr(Path, "replace", full_disk)
    with pytest.raises(bracing.InputError, match="No space left"):
        html.write_report(bracing.check(bracing.example("braced-column"), ["elastic"]), path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("report.html", "old")
    ]


@pytest.mark.slow
def test_the_comparison_has_paths_and_imperfections(browser, tmp_path):
    keys = {"brace.1.name": HOSTILE, "analysis.elements": 16}
    keys |= {
        "analysis.flange_elements": 4,
        "analysis.web_elements": 4,
        "analysis.element_length": 8,
    }
    bracing.compare(bracing.example("braced-column", keys)).report(path := tmp_path / "all.html")
    page = opened(browser, path)
    assert page.locator("#results tbody tr").count() == 9
    assert page.locator("img.diagrams").count() == 5
    assert "appendix-1.3-shell" in page.inner_text("#differences")
    assert "appendix-1.3-beam is" in page.inner_text("#differences")
    assert "Brace forces by appendix-1.2 at full load" in page.inner_text("body")
    assert page.evaluate("window.ran") is None


@pytest.mark.usefixtures("no_rendering")
def test_a_chevrons_report_draws_the_joint_and_keeps_text_as_text(browser, tmp_path):
    from test_chevron_shell import coarse

    model = coarse({"force": 380, "name": HOSTILE}, {"force": -380}, title=HOSTILE)
    bracing.compare(model).report(path := tmp_path / "chevron.html")
    page = opened(browser, path)
    assert page.locator("#results tbody tr").count() == 4
    assert page.locator("img.diagrams").count() == 2
    assert "web doubler" in page.inner_text("#remedies")
    assert (HOSTILE in page.inner_text("h1"), page.evaluate("window.ran")) == (True, None)
    page.set_viewport_size({"width": 400, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


@pytest.mark.slow
def test_a_frames_report_has_its_moments_its_shape_and_every_method(browser, tmp_path):
    from test_frames import member, portal

    members = [
        member("A", "B", "W12x65", name=HOSTILE),
        member("B", "C", "W18x50"),
        member("D", "C", "W12x65"),
    ]
    bracing.compare(portal(member=members)).report(path := tmp_path / "frame.html")
    page = opened(browser, path)
    assert page.locator("#results tbody tr").count() == 10
    assert page.locator("img.diagrams").count() >= 1
    assert "Unity by member and method" in page.inner_text("body")
    assert (HOSTILE in page.inner_text("body"), page.evaluate("window.ran")) == (True, None)


def test_a_studys_report_has_a_plot_for_each_key(browser, tmp_path):
    model = bracing.example("braced-column", {"title": HOSTILE})
    vary = {"brace.1.name": [HOSTILE, "girts"], "brace.1.stiffness": [-1, 100, 4000]}
    bracing.study(model, vary, ["elastic"], workers=1).report(path := tmp_path / "study.html")
    page = opened(browser, path)
    assert (page.locator("img").count(), page.evaluate("window.ran")) == (2, None)
    assert [own.locator("tbody tr").count() for own in page.locator("table").all()] == [1, 2, 4]
    assert HOSTILE in page.inner_text("h1")
