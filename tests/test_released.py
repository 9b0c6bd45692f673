"""What a release promised: its files still open, and its names, keys and figures are still there.

Everything in `released` was written or run by release 1, and is never edited.
"""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import bracing

RELEASED = Path(__file__).parent / "released"
PINNED = json.loads((RELEASED / "results-1.json").read_text("utf-8"))
QUICK = {"elastic", "ilba", "inba", "dm", "elm", "fom", "iam", "cyclic"}
QUICK |= {"net-vertical-force", "chevron-effect"}

# Release 1 tried fewer imperfections on a frame than on a member, so these were 1 to 2% high.
TOO_HIGH = {("rocking-portal", "appendix-1.2"), ("bent-b", "appendix-1.3-beam")}
# It also let a column hinge and pass moment on, beyond the lengths of Appendix 1.3.2c.
TOO_HIGH.add(("moment-warehouse", "appendix-1.3-beam"))
# It did not put a point load on the flange that bears it, so this local mode was 1% high.
TOO_HIGH.add(("roof-girder", "shell-buckling"))


def as_release_1_loaded_it(model):
    """Release 1 left out the moment that a load on a sloping rafter's top flange has in plane.

    Without that moment, which raises the gable's ratios by 0.4%, its figures still hold.
    """
    data = model.model_dump(by_alias=True, exclude_unset=True)
    for load in data["load"]:
        if load["type"] == "uniform":
            load["height"] = "centroid"
    return bracing.Model(**data)


def model_named(name):
    return bracing.load(RELEASED / name) if name.endswith(".toml") else bracing.example(name)


def key_paths(value, path=""):
    """Every key of a JSON document, as "results.braces.name"."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, path)}
    if not isinstance(value, dict):
        return set()
    paths = {f"{path}{key}" for key in value}
    return paths.union(*(key_paths(item, f"{path}{key}.") for key, item in value.items()))


def pinned_runs():
    for name, methods in PINNED.items():
        for method in methods:
            quick = method in QUICK and (name != "bent-b" or method == "dm")
            yield pytest.param(name, method, marks=() if quick else pytest.mark.slow)


@pytest.mark.parametrize(("name", "method"), list(pinned_runs()))
def test_each_method_gives_the_released_keys_and_load_ratios(name, method):
    pinned = PINNED[name][method]
    model = model_named(name)
    if name == "gable-frame" and method != "elastic":
        model = as_release_1_loaded_it(model)
    document = bracing.check(model, [method]).to_dict()
    assert set(pinned["keys"].split()) <= key_paths(document)
    ratios = {result["combination"]: result["load_ratio"] for result in document["results"]}
    for combination, ratio in pinned["load_ratios"].items():
        if (name, method) in TOO_HIGH:
            assert 0.98 * ratio < ratios[combination] < 1.003 * ratio
        elif (name, method) == ("gable-frame", "elastic"):
            # Here the height matters out of the plane too, so the loads stay where they are.
            assert ratios[combination] == pytest.approx(ratio, rel=6e-3)
        else:
            # The searches locate a ratio to about 0.1%, and a path its limit to about 0.3%.
            assert ratios[combination] == (ratio and pytest.approx(ratio, rel=3e-3))


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("format-1.toml", {"member": 1, "brace": 6, "load": 6}),
        ("frame-1.toml", {"node": 8, "member": 8, "support": 4, "brace": 2, "load": 8}),
        ("chevron-1.toml", {"gusset": 1, "doubler": 1, "brace": 2, "load": 1}),
    ],
)
def test_a_released_file_opens_whole(name, counts):
    model = model_named(name)
    assert {table: len(getattr(model, table)) for table in counts} == counts
    assert bracing.Model(**model.model_dump(by_alias=True, exclude_unset=True)) == model


@pytest.mark.slow
def test_a_program_that_uses_every_public_name_still_runs(tmp_path):
    script = RELEASED / "public_names.py"
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_public_names_remain():
    promised = "load check compare size Sizing example Model Chevron Frame Result Results"
    promised += " InputError AnalysisError study Study __version__"
    assert set(promised.split()) <= set(bracing.__all__) <= set(dir(bracing))
