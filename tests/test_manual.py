"""The manual's commands and snippets run, and print what it shows."""

import re
import shlex
from pathlib import Path

import matplotlib as mpl
import pytest
from helpers import command

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    "page", ["README.md", "docs/tutorial.md", "docs/chevron-tutorial.md", "docs/interface.md"]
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
    done = command(*shlex.split(line, comments=True))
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
                assert anchor in [title.replace(" ", "-") for title in re.findall("# (.*)", text)]
