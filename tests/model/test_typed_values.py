"""A refusal quotes the value as it was typed, and not the number that it was converted to."""

import gc
import pickle

import numpy as np
import pint
import pytest

import bracing
from bracing.errors import Mechanism, NotApplicable, UnknownKey
from bracing.model import quoting as typed_values
from bracing.model.quoting import quoting
from bracing.model.tables import refusal

OFF = "off the member; give a position from 0 to 840 in."
POINT = {"type": "point", "at": "35 ft", "down": "10 kip"}
BEAM = {
    "units": "kip-in",
    "steel": {"Fy": "50 ksi"},
    "member": {"length": "70 ft", "section": "W21x44"},
    "support": [{"at": 0, "type": "pinned"}, {"at": "70 ft", "type": "roller"}],
    "load": POINT,
}
FRAME = {
    "units": "kip-in",
    "planar": True,
    "steel": {"Fy": 50},
    "node": [{"name": "A", "x": 0, "y": 0}, {"name": "B", "x": 0, "y": "15 ft"}],
    "member": {"name": "post", "from": "A", "to": "B", "section": "W12x65"},
    "support": {"node": "A", "type": "fixed"},
    "load": {"node": "B", "down": 200},
}
FILE = """
Units = "kip-in"
Steel = { fy = 50 }
MEMBER = { length = "70 ft", section = "W21x44" }
[[Load]]
name = "hoist"
Type = "point"
AT = "%s"
down = 1
"""


def message(keys, **changes):
    with pytest.raises(bracing.InputError) as caught:
        bracing.check(bracing.Model(**keys | changes))
    return str(caught.value)


def test_a_file_in_any_spelling_and_its_overrides(run, tmp_path):
    path = tmp_path / "beam.toml"
    path.write_text(FILE % "95 ft")
    assert run("check", path)[2] == f'error: load.1.at = "95 ft": {OFF}\n'
    _, _, err = run("check", path, "--set", "load.hoist.at=30 m")
    assert err == f'error: load.1.at = "30 m": {OFF}\n'


@pytest.mark.parametrize(
    ("at", "quoted"),
    [
        (1140, "1140"),
        ("95'-6\"", '"95\'-6\\""'),
        (["95 ft", "10 ft", 200], '"95 ft"'),
        (["10 ft", 900], "900"),
        (np.array([10, 900]), "900"),
        (
            {"from": 0, "To": "95 ft", "every": "5 ft"},
            '{"from": 0, "To": "95 ft", "every": "5 ft"}',
        ),
    ],
)
def test_each_form_of_position(at, quoted):
    assert message(BEAM, load=[POINT, POINT | {"at": at}]) == f"load.2.at = {quoted}: {OFF}"


def test_pint_quantities():
    foot = pint.UnitRegistry().foot
    for at in (95 * foot, [10 * foot, 95 * foot], np.array([10, 95]) * foot):
        assert message(BEAM, load=POINT | {"at": at}) == f'load.1.at = "95 foot": {OFF}'


@pytest.mark.parametrize(
    ("changes", "start"),
    [
        ({"steel": {"Fy": "50 psi"}}, 'steel.Fy = "50 psi"'),
        ({"steel": {"Fy": 50, "E": "29000 psi"}}, 'steel.E = "29000 psi"'),
        ({"planar": True, "load": POINT | {"torque": "2 kip-ft"}}, 'load.1.torque = "2 kip-ft"'),
        ({"load": {"type": "uniform", "down": 1, "from": "-1 m"}}, 'load.1.from = "-1 m"'),
        ({"load": {"type": "uniform", "down": 1, "from": 99, "to": "1 m"}}, 'load.1.to = "1 m"'),
        ({"load": {"type": "axial", "compression": 1, "tension": "5 kN"}}, 'tension = "5 kN"'),
        ({"load": {"type": "axial", "tension": 1, "height": "Top flange"}}, '= "Top flange"'),
        ({"brace": {"type": "panel", "at": "9 ft", "stiffness": 1}}, 'brace.1.at = "9 ft"'),
        (
            {"brace": {"type": "continuous-shear", "at": ["9 ft", "1 m"], "stiffness": 1}},
            'brace.1.at = ["9 ft", "1 m"]',
        ),
        (
            {"member": {"length": "9 m", "segment": {"length": "70 ft", "section": "W21x44"}}},
            'member.1.length = "9 m"',
        ),
        (
            {"member": {"length": 840, "section": {"web": [20, 2], "flanges": ["4 cm", "1 cm"]}}},
            'member.1.section.flanges = ["4 cm", "1 cm"]',
        ),
        (
            {"imperfection": {"pattern": {"type": "twist", "angle": "30 deg"}}},
            'imperfection.pattern.1.angle = "30 deg"',
        ),
    ],
)
def test_a_member(changes, start):
    assert f"{start}: " in message(BEAM, **changes)


@pytest.mark.parametrize(
    ("changes", "start"),
    [
        ({"load": {"member": "post", "at": "20 ft", "down": 1}}, 'load.1.at = "20 ft"'),
        ({"load": {"node": "B", "lateral": "5 kN"}}, 'load.1.lateral = "5 kN"'),
        ({"load": {"type": "uniform", "member": "post", "lateral": "1 klf"}}, 'lateral = "1 klf"'),
        ({"member": FRAME["member"] | {"roll": "1 rad"}}, 'member.1.roll = "1 rad"'),
        ({"member": FRAME["member"] | {"Fy": "50 MPa"}}, 'member.1.Fy = "50 MPa"'),
        ({"member": FRAME["member"] | {"section": "HSS6x6x3"}}, 'member.1.section = "HSS6x6x3"'),
        ({"support": FRAME["support"] | {"lever_arm": "1 ft"}}, 'support.1.lever_arm = "1 ft"'),
        ({"levels": [0, "12 ft"]}, 'levels = "12 ft"'),
        ({"cyclic": {"node": "B", "sway": ["0 mm"]}}, 'cyclic.sway = ["0 mm"]'),
    ],
)
def test_a_frame(changes, start):
    assert f"{start}: " in message(FRAME, **changes)


@pytest.mark.parametrize(
    ("key", "typed"),
    [
        ("beam.span", "28 cm"),
        ("beam.work_point", "30 ft"),
        ("steel.Fy", "50 psi"),
        ("gusset.1.thickness", "1 ft"),
        ("gusset.2.weld", "1 ft"),
        ("gusset.1.length", "30 ft"),
        ("gusset.1.brace.2.connection_length", "9 ft"),
        ("gusset.1.brace.1.width", "7 mm"),
        ("gusset.1.brace.1.angle", "4 rad"),
        ("gusset.1.brace.1.area", "20 cm^2"),
    ],
)
def test_a_chevron(key, typed):
    with pytest.raises(bracing.InputError) as caught:
        bracing.example("chevron", {key: typed})
    assert str(caught.value).startswith(f'{key} = "{typed}": ')


def test_a_chevrons_load_which_is_checked_on_a_model_of_its_beam():
    with pytest.raises(bracing.InputError, match=r'^load.1.at = "35 ft": off'):
        bracing.example("chevron", {"load": POINT})


def test_the_rows_of_a_study():
    vary = {"load.1.at": ["95 ft", "35 ft"], "steel.Fy": ["50 psi"]}
    brace = {"type": "point", "at": 400, "height": "top", "stiffness": 5}
    model = bracing.Model(**BEAM, brace=brace)
    rows = bracing.study(model, vary, ["ilba"], details=True, workers=1)
    quoted = [row["error"].partition(":")[0] for row in rows]
    assert quoted == ['load.1.at = "95 ft"', 'steel.Fy = "50 psi"']


@pytest.mark.parametrize("kind", [bracing.InputError, UnknownKey, NotApplicable, Mechanism])
def test_the_error_keeps_its_class_and_its_fields(kind):
    with pytest.raises(kind) as caught, quoting(model := bracing.Model(**BEAM)), quoting(model):
        raise refusal("member.1.length", 840.0, "shorten it", kind)
    error = caught.value
    assert (error.key, error.value, error.remedy) == ("member.1.length", 840, "shorten it")
    for same in (error, pickle.loads(pickle.dumps(error))):
        assert type(same) is kind
        assert str(same) == 'member.1.length = "70 ft": shorten it.'


def test_a_value_that_was_not_typed_is_never_misquoted():
    model = bracing.Model(**BEAM)
    weak = model.model_copy(update={"steel": model.steel.model_copy(update={"Fy": 0.5})})
    with pytest.raises(bracing.InputError, match=r"^steel.Fy = 0.5: "):
        bracing.check(weak)


def test_models_compare_hash_and_pickle_without_what_was_typed():
    in_feet = bracing.Model(**BEAM)
    in_inches = bracing.Model(**BEAM | {"load": POINT | {"at": 420}})
    assert in_feet == in_inches == pickle.loads(pickle.dumps(in_feet))
    assert hash(in_feet) == hash(in_inches)
    assert b"35 ft" not in pickle.dumps(in_feet)
    identity = id(in_feet)
    del in_feet
    gc.collect()
    assert identity not in typed_values._typed
