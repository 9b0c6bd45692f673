"""The manual's commands and snippets run, and print what it shows."""

import re
import shlex
from pathlib import Path

import matplotlib as mpl
import pytest
from helpers import command

ROOT = Path(__file__).parents[1]
# The manual shows no output of these, so fewer shells will do.
FEW = ["--set=analysis.flange_elements=4", "--set=analysis.web_elements=4"]
COARSE = {
    ("compare", "beam.toml"): [*FEW, "--set=analysis.element_length=12"],
    ("compare", "joint.toml"): [*FEW, "--set=analysis.element_length=3"],
}


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/tutorial.md",
        "docs/chevron-tutorial.md",
        "docs/frame-tutorial.md",
        "docs/interface.md",
    ],
)
def test_a_page_does_what_it_says(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mpl.use("agg")
    printed = ""
    blocks = re.findall(r"```(\w+)\n(.*?)```", source := (ROOT / page).read_text("utf-8"), re.S)
    assert blocks
    for language, text in blocks:
        if language == "toml":
            Path(re.search(r"as `(\w+.toml)`", source)[1]).write_text(text, "utf-8")
        elif language == "python":
            exec(text, {})
        elif language == "text":
            assert " ".join(text.split()) in " ".join(printed.split())
        else:
            printed = "".join(map(run_line, re.findall(r"^bracing (?!view)(.*)", text, re.M)))


def run_line(line):
    line, _, target = line.partition(" > ")
    words = shlex.split(line, comments=True)
    done = command(*words, *COARSE.get(tuple(words[:2]), ()))
    assert done.returncode == 0, done.stderr
    if target:
        Path(target.split()[0]).write_text(done.stdout, "utf-8")
    return done.stdout


def test_every_link_in_the_manual_leads_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page, target)
            if anchor:
                text = (page.parent / target).read_text("utf-8").lower()
                titles = re.findall("# (.*)", re.sub(r"[][`,]", "", text))
                assert anchor in [title.replace(" ", "-") for title in titles]
