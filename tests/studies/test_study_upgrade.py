"""A study is stored data: an upgrade gives it back, and nothing but --overwrite discards it."""

import csv
import shutil
from pathlib import Path

import pytest
from pydantic import create_model
from studies import every_table

import bracing
from bracing.model.frame import FrameMember, PointLoad
from bracing.model.members import Member
from bracing.model.settings import MethodDesign
from bracing.studies import case, plan, running
from bracing.studies.fingerprints import model_digest

RELEASED = Path(__file__).parents[1] / "released" / "study"
MEMBER = ("model.toml", "brace.strut.stiffness", "1,5,40", True, "member.csv")
FRAME = ("frame.toml", "load.1.down", "100,300", False, "frame.csv")
both_studies = pytest.mark.parametrize("study", [MEMBER, FRAME], ids=["member", "frame"])
table_or_none = pytest.mark.parametrize("deleted", [False, True], ids=["table", "no table"])


@pytest.fixture(autouse=True)
def copies(tmp_path, monkeypatch):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def computed(monkeypatch):
    """The values of each case that is run."""
    seen = []

    def outcome(job, values):
        seen.append(values)
        return case.outcome(job, values)

    monkeypatch.setattr(running, "outcome", outcome)
    return seen


def command(model, key, values, details, out):
    words = ["study", model, "--vary", f"{key}={values}", "--out", out, "--workers=1"]
    return [*words, "--details"] if details else words


def called(model, key, values, details, out, **options):
    return bracing.study(model, {key: values}, details=details, out=out, workers=1, **options)


def files(folder="."):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def upgrade(monkeypatch):
    """To a version with another default method and another column of details."""
    columns = plan.detail_columns
    runner = plan.runner

    def later_runner(model):
        later = runner(model)
        later.everyday = (*later.everyday, "appendix-1.2")
        return later

    monkeypatch.setattr(plan, "program", lambda: "a later version")
    monkeypatch.setattr(plan, "runner", later_runner)
    monkeypatch.setattr(plan, "detail_columns", lambda *given: ["weight", *columns(*given)])


@both_studies
@table_or_none
def test_the_command_gives_back_a_study_of_release_1(run, computed, study, deleted):
    if deleted:
        Path(study[-1]).unlink()
    status, _, err = run(*command(*study), "--report=a.html", "--plot=a.png")
    assert status == 0
    assert "another version" in err and "--overwrite recomputes" in err
    assert files().keys() - files(RELEASED).keys() == {"a.html", "a.png"}
    assert files(RELEASED).items() <= files().items()
    assert not computed


@both_studies
@table_or_none
def test_python_gives_it_back_when_the_defaults_have_grown(monkeypatch, computed, study, deleted):
    upgrade(monkeypatch)
    if deleted:
        Path(study[-1]).unlink()
    said = []
    rows = called(*study, progress=said.append)
    with (RELEASED / study[-1]).open(newline="") as file:
        saved = list(csv.DictReader(file))
    assert rows.header == tuple(saved[0])
    assert [row["load_ratio"] for row in rows] == [float(row["load_ratio"]) for row in saved]
    (notice,) = rows.notices
    assert notice in said[0] and notice in str(rows) and notice in rows._repr_html_()
    assert files() == files(RELEASED)
    assert not computed


@pytest.mark.parametrize("methods", [None, ["elastic"]])
def test_a_study_of_this_version_survives_the_next(monkeypatch, methods):
    first = called(*MEMBER, methods=methods, overwrite=True)
    before = files()
    upgrade(monkeypatch)
    Path("member.csv").unlink()
    again = called(*MEMBER, methods=methods)
    assert list(again) == list(first)
    assert again.notices and not first.notices
    assert files() == before


def test_named_methods_are_not_taken_for_the_default_ones(monkeypatch):
    called(*MEMBER, methods=["elastic"], overwrite=True)
    upgrade(monkeypatch)
    with pytest.raises(bracing.InputError, match="choice of methods"):
        called(*MEMBER)


def test_overwrite_recomputes(run, computed):
    status, _, err = run(*command(*FRAME), "--overwrite")
    assert (status, computed) == (0, [[100], [300]])
    assert "another version" not in err


def test_a_finished_study_needs_no_scheduler(monkeypatch):
    monkeypatch.setattr(running, "remote", lambda _: pytest.fail("it tried to connect"))
    rows = bracing.study("frame.toml", {FRAME[1]: FRAME[2]}, out="frame.csv", scheduler="gone")
    assert len(rows) == 2


def test_a_case_that_the_machine_failed_keeps_its_row(computed):
    journal = Path("frame.csv.journal")
    journal.write_bytes(journal.read_bytes().removesuffix(b"true]\n") + b"false]\n")
    assert len(called(*FRAME)) == 2
    assert not computed


@both_studies
@table_or_none
@pytest.mark.parametrize("cut_short", [False, True])
def test_an_unfinished_study_of_another_version_is_left_alone(run, study, deleted, cut_short):
    journal = Path(f"{study[-1]}.journal")
    *lines, last = journal.read_bytes().splitlines(keepends=True)
    journal.write_bytes(b"".join([*lines, last[:20]] if cut_short else lines))
    if deleted:
        Path(study[-1]).unlink()
    before = files()
    status, _, err = run(*command(*study))
    assert status == 2 and "finish it with the version that began it" in err
    assert files() == before


@table_or_none
@pytest.mark.parametrize("same_version", [False, True])
@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("--set=steel.Fy=36", "the model changed"),
        ("--vary=steel.Fy=36,50", "the list of cases changed"),
        ("--method=elm", "the choice of methods or columns changed"),
        ("--details", "the choice of methods or columns changed"),
    ],
)
def test_no_saved_case_is_discarded(run, deleted, same_version, option, words):
    if same_version:
        called(*FRAME, overwrite=True)
    if deleted:
        Path("frame.csv").unlink()
    before = files()
    status, _, err = run(*command(*FRAME), option)
    assert status == 2 and words in err
    assert files() == before


def test_a_damaged_line_loses_no_other_case(computed):
    first = called(*FRAME, overwrite=True)
    Path("frame.csv").unlink()
    journal = Path("frame.csv.journal")
    head, _, last = journal.read_bytes().splitlines(keepends=True)
    journal.write_bytes(head + b"\0\0\0\n" + last)
    assert called(*FRAME) == first
    assert computed == [[100], [300], [100]]

    Path("frame.csv").unlink()
    journal.write_bytes(head[:60] + b"\n" + last)
    before = files()
    with pytest.raises(bracing.InputError, match="first line is damaged"):
        called(*FRAME)
    assert files() == before


# Each digest was taken with release 1.
@pytest.mark.parametrize(
    ("keys", "digest"),
    [
        (every_table.MEMBER, "83a1b77a6353e2a9973b8c2023acc91a362ef1fa31d6b646dea153c907f2eebb"),
        (every_table.FRAME, "e5e35d6af2a4af03da73b8d3a794e536c5814ab358545c3030789af7a96d1962"),
        (every_table.CHEVRON, "75a7bfa0f2e427fc0375d728e558c2b73fbe5efb507c9f7837cf98b38b742a68"),
    ],
    ids=["member", "frame", "chevron"],
)
def test_every_table_has_the_digest_of_release_1(keys, digest):
    assert model_digest(bracing.Model(**keys)) == digest


def test_a_new_key_of_a_member_file_counts_only_when_it_is_used():
    member = create_model("LaterMember", __base__=Member, camber=(float, 0.0))
    later = create_model(
        "Later",
        __base__=bracing.Model,
        member=(tuple[member, ...], ...),
        design=(MethodDesign, MethodDesign()),
        fire=(MethodDesign | None, None),
    )
    keys = every_table.MEMBER | {"member": [every_table.MEMBER["member"]]}
    digest = model_digest(bracing.Model(**keys))
    assert model_digest(later(**keys)) == digest
    assert model_digest(later(**keys, design={"notional": "loads"})) == digest
    assert model_digest(later(**keys, design={"notional": "lean"})) != digest
    assert model_digest(later(**keys, fire={})) != digest
    keys["member"] = [keys["member"][0] | {"camber": 1}]
    assert model_digest(later(**keys)) != digest


def test_a_frame_with_new_keys_gets_its_study_back(computed):
    member = create_model("LaterMember", __base__=FrameMember, camber=(float, 0.0))
    load = create_model("LaterLoad", __base__=PointLoad, impact=(float, 1.0))
    later = create_model(
        "Later",
        __base__=bracing.Frame,
        member=(tuple[member, ...], ...),
        load=(tuple[load, ...], ...),
    )
    keys = bracing.load("frame.toml").model_dump(by_alias=True, exclude_unset=True)
    assert len(called(later(**keys), *FRAME[1:])) == 2
    assert not computed
