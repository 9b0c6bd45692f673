"""The manual's commands and snippets run, and print what it shows."""

import json
import re
import shlex
from pathlib import Path

import matplotlib as mpl
import pytest

ROOT = Path(__file__).parents[1]
# The manual shows no output of these, so fewer shells will do.
FEW = ["--set=analysis.flange_elements=4", "--set=analysis.web_elements=4"]
COARSE = {
    ("compare", "beam.toml"): [*FEW, "--set=analysis.element_length=12"],
    ("compare", "joint.toml"): [*FEW, "--set=analysis.element_length=3"],
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/tutorial.md",
        "docs/chevron-tutorial.md",
        "docs/frame-tutorial.md",
        "docs/distortion.md",
        "docs/interface.md",
        "docs/plastic-design.md",
        "docs/column-base.md",
        "docs/test-simulation.md",
        "docs/studies.md",
        "docs/deck-study.md",
    ],
)
def test_a_page_does_what_it_says(page, tmp_path, monkeypatch, run):
    monkeypatch.chdir(tmp_path)
    mpl.use("agg")
    printed = ""
    blocks = re.findall(r"```(\w+)\n(.*?)```", source := (ROOT / page).read_text("utf-8"), re.S)
    assert blocks
    for language, text in blocks:
        if language in ("toml", "csv"):
            Path(re.search(rf"as `(\w+.{language})`", source)[1]).write_text(text, "utf-8")
        elif language == "python":
            exec(text, {})
        elif language == "text":
            assert " ".join(text.split()) in " ".join(printed.split())
        else:
            lines = re.findall(r"^bracing (?!view)(.*)", text.replace("\\\n", ""), re.M)
            printed = "".join(run_line(run, line) for line in lines)


@pytest.mark.slow
def test_the_notebook_runs():
    mpl.use("agg")
    cells = json.loads((ROOT / "docs/study.ipynb").read_text("utf-8"))["cells"]
    names = {}
    exec("\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code"), names)
    assert len(names["table"]) == 24 and not names["table"].error.any()


def run_line(run, line):
    line, _, target = line.partition(" > ")
    words = shlex.split(line, comments=True)
    if "deck.csv" in words:  # one stiffness, since all take minutes
        words = [word.partition(",")[0] for word in words] + COARSE["compare", "beam.toml"]
    status, out, err = run(*words, *COARSE.get(tuple(words[:2]), ()))
    assert status == 0, err
    assert words[0] != "study" or " 0 failed" in out
    if target:
        Path(target.split()[0]).write_text(out, "utf-8")
    return out


def test_every_link_in_the_manual_leads_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target, anchor in re.findall(
            r"\]\((?!https:)([^)#]+)#?([^)]*)\)", page.read_text("utf-8")
        ):
            assert (page.parent / target).exists(), (page, target)
            if anchor:
                text = (page.parent / target).read_text("utf-8").lower()
                titles = re.findall("# (.*)", re.sub(r"[][`,.]", "", text))
                assert anchor in [title.replace(" ", "-") for title in titles]
