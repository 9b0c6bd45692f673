"""Reading files as people write and save them, and refusing bad ones."""

import json
import tomllib
from pathlib import Path

import jsonschema
import numpy as np
import pint
import pytest
from helpers import GIRDER, PROPERTIES, brace, point, uniform

import bracing
from bracing import examples
from bracing.model import units
from bracing.model.overrides import setting
from validation.models import span, thrust

SOURCE = examples.source("roof-girder")
ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("70 ft", units.LENGTH, 840),
        ("70FT", units.LENGTH, 840),
        ("3/8 in", units.LENGTH, 0.375),
        ("1 1/2 in", units.LENGTH, 1.5),
        ('1-1/2"', units.LENGTH, 1.5),
        ("-1 1/2 in", units.LENGTH, -1.5),
        ("1½ in.", units.LENGTH, 1.5),
        ("12'-6\"", units.LENGTH, 150),
        ("12′ 6 1/2″", units.LENGTH, 150.5),
        ("12 ft 6 in", units.LENGTH, 150),
        ("-1'-6\"", units.LENGTH, -18),
        ("12'", units.LENGTH, 144),
        ("2 yards", units.LENGTH, 72),
        ("25.4 millimeters", units.LENGTH, 1),
        (" 12 ", units.LENGTH, 12),
        ("345 MPa", units.STRESS, 345 / 6.894757293),
        ("345 N/mm²", units.STRESS, 345 / 6.894757293),
        ("5e4 psi", units.STRESS, 50),
        ("−227 kip-ft", units.MOMENT, -2724),
        ("227 ft·k", units.MOMENT, 2724),
        ("1 kN.m", units.MOMENT, 1 / 4.4482216153 / 0.0254),
        ("10 kip-in/deg", units.MOMENT, 1800 / np.pi),
        ("125 plf", units.PER_LENGTH, 125 / 12_000),
        ("125 lb/ft", units.PER_LENGTH, 125 / 12_000),
        ("5 kip-in/rad/ft", units.FORCE, 5 / 12),
        ("1000 kgf", units.FORCE, 2.2046226218),
        ("843 in4", units.INERTIA, 843),
        ("1 ft**4", units.INERTIA, 12**4),
    ],
)
def test_quantities(text, dimension, value):
    assert units.SYSTEMS["kip-in"].read(text, dimension) == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "1,500 mm",
        "1/0 in",
        "nan",
        "5 kg",
        "5 ft^9^9^9",
        "5 5 in",
        "2*3 ft",
        "10³ mm",
        "1 500 mm",
        "ft",
        "",
    ],
)
def test_unclear_quantities_are_refused(text):
    with pytest.raises(ValueError, match=r"write|use|correct"):
        units.SYSTEMS["kip-in"].read(text, units.LENGTH)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    path = tmp_path / "girder.toml"
    path.write_bytes(SOURCE.replace("70 ft roof", "Café").replace("\n", newline).encode(encoding))
    assert bracing.load(path) == bracing.example(
        "roof-girder", {"title": "Café girder, partially braced"}
    )


def test_a_pasted_code_fence_is_ignored(tmp_path):
    (path := tmp_path / "girder.toml").write_text(f"```toml\n{SOURCE}```\n")
    assert bracing.load(path) == bracing.example("roof-girder")


def test_letter_case_does_not_matter(tmp_path):
    path = tmp_path / "GIRDER.TOML"
    path.write_text(SOURCE.upper())
    names = {"title": "", "member.1.name": "", "brace.1.name": "a", "brace.2.name": "b"}
    assert bracing.load(path, names) == bracing.example("roof-girder", names)


def test_a_model_in_code_takes_the_files_words_and_pythons_numbers():
    assert bracing.Model(**tomllib.loads(SOURCE)) == bracing.example("roof-girder")
    plain = span(240, GIRDER, point([60, 120], 2))
    assert span(20 * pint.Unit("ft"), GIRDER, point(np.array([120, 60]), np.float32(2))) == plain


def test_a_range_with_a_rounded_spacing_reaches_its_end():
    def positions(every):
        return span(100, GIRDER, point({"from": 0, "to": 100, "every": every}, 1)).load[0].at

    assert positions(33.33) == positions(33.34) == pytest.approx([0, 100 / 3, 200 / 3, 100])
    assert positions(30) == (0, 30, 60, 90)


def test_settings_pick_entries_by_name_or_number():
    texts = [
        "brace.Roof Deck.stiffness=7 kip/in",
        "load.3.compression=0",
        "member.length=70 ft",
        "design.equations=modified",
    ]
    texts += [
        "member.girder.section.web.2=3/16 in",
        "brace.2.at=[100, 200]",
        "brace.2.name=a.b",
        "brace.a.b.strength=9",
    ]
    model = bracing.example("roof-girder", dict(map(setting, texts)))
    assert (model.brace[0].stiffness, model.load[2].compression) == (7, 0)
    assert (model.design.equations, model.member[0].section.web) == ("modified", (24, 0.1875))
    assert (model.brace[1].at, model.brace[1].strength) == ((100, 200), 9)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("brace.1.stifness", 5, ["brace.1.stifness = 5", 'did you mean "stiffness"']),
        ("titel", "x", ["titel", '"title"']),
        ("member.1.section.flange", [6, 1], ["member.1.section.flange", '"flanges"']),
        ("member.1.length", "70 kip", ['member.1.length = "70 kip"', "is a force", "a length"]),
        ("brace.2.stiffness", "5 kip/in", ["brace.2.stiffness", "give a moment"]),
        ("member.1.length", -840, ["member.1.length = -840", "above zero"]),
        ("member.1.length", float("nan"), ["member.1.length = nan", "finite"]),
        ("member.1.length", 10**400, ["member.1.length", "finite"]),
        ("load.1.down", float("inf"), ["load.1.down = inf", "finite"]),
        ("load.1.down", True, ["load.1.down = true", "number"]),
        ("brace.1.stiffness", -5, ["brace.1.stiffness = -5", "zero or more"]),
        ("member.1.section.web", [0.149, 24], ["member.1.section.web", "[width, thickness]"]),
        ("brace.2.at", ["75 ft"], ['brace.2.at = "75 ft"', "from 0 to 840 in"]),
        ("member.1.section", "W21x45", ['"W21x45"', "W21x44"]),
        ("member.1.section", "HSS6x6x1/2", ["HSS6x6", "W, M, S or HP"]),
        ("member.1.section_end", "W21x44", ["section_end", "plates"]),
        ("load.1.at.every", 1e-6, ["load.1.at", "7.2e+08 positions", "500"]),
        ("load.1.at", {"from": 0, "to": 40, "every": 0.1}, ["load.1.at", "too close"]),
        ("load.1.at.to", 0, ["load.1.at", "exchange"]),
        ("load.1.type", "piont", ["load.1.type", '"point"']),
        ("load.3.compression", -20, ["load.3.compression = -20", "zero or more"]),
        ("load.3.height", "top", ["load.3.height", "centroid"]),
        ("brace.1.height", None, ["brace.1.height", "missing"]),
        ("brace.1.height", "upper", ['"upper"', "top-face"]),
        ("brace.1.at", 60, ["brace.1.at", "two or more"]),
        ("brace.2.name", "Roof deck", ["brace.2.name", "rename"]),
        ("support.1.hold", ["warp"], ["support.1.hold.1", '"warping"']),
        ("units", "kips", ['units = "kips"', "kip-in"]),
        ("units", None, ["units", "missing"]),
        ("steel.Fy", None, ["steel.Fy", "missing"]),
        ("steel.E", 200_000, ["steel.E = 200000", "unit"]),
        ("support.2.springs", {"vertical": 1e-30}, ["support", "mechanism"]),
        ("steel.Fy", 345, ["steel.Fy = 345", "ksi"]),
        ("member.1.section.web", [100, 0.05], ["h/tw = 2000", "F13.2"]),
        ("analysis.elements", 10**6, ["analysis.elements", "2000"]),
        ("format", 2, ["format = 2", "upgrade"]),
        ("kind", "truss", ["kind", "member, chevron"]),
        ("combination", {"name": "a", "factors": {"D": 1}}, ["load.1.case", "missing"]),
        ("brace.9.stiffness", 1, ["brace.9.stiffness", '"roof deck"']),
        ("title.x", 1, ["title.x", "single value"]),
    ],
)
def test_a_fault_is_named_with_its_value_and_remedy(key, value, words):
    with pytest.raises(bracing.InputError) as caught:
        bracing.check(bracing.example("roof-girder", {key: value}))
    assert all(word in str(caught.value) for word in words), caught.value
    assert "\n" not in str(caught.value)


PIN = {"at": 0, "type": "pinned"}
ROLLER = {"at": 240, "type": "roller"}


@pytest.mark.parametrize(
    ("supports", "movement"),
    [
        ([], "axial"),
        ([PIN | {"type": "roller"}, ROLLER], "axial"),
        ([PIN], "minor-rotation"),
        ([PIN, ROLLER | {"free": ["vertical"]}], "major-rotation"),
        ([PIN, ROLLER | {"free": ["lateral"]}], "minor-rotation"),
        ([PIN | {"free": ["twist"]}, ROLLER | {"springs": {"twist": 0}}], "twist"),
        (
            [
                PIN | {"free": ["twist"], "height": "top"},
                ROLLER | {"free": ["twist"], "height": "top"},
            ],
            "twist",
        ),
        ([PIN | {"free": ["lateral"]}, ROLLER | {"free": ["lateral"]}], "lateral"),
        ([{"at": 0, "type": "fixed", "free": ["warping"]}], "warping"),
    ],
)
def test_a_mechanism_names_its_movement(supports, movement):
    with pytest.raises(bracing.InputError, match=rf"mechanism \({movement}\)"):
        bracing.check(span(240, GIRDER, uniform(0.01), support=supports))


@pytest.mark.parametrize(
    ("section", "load", "keys", "words"),
    [
        (GIRDER, uniform(0), {}, "cannot cause buckling"),
        (GIRDER, point([0, 240], 5), {}, "straight into the supports"),
        (GIRDER, point(9, lateral=1), {"planar": True}, "load.1.lateral = 1"),
        (
            GIRDER,
            uniform(1, case="D"),
            {"combination": {"name": "a", "factors": {"L": 1}}},
            "factors.L",
        ),
        (
            GIRDER,
            thrust(),
            {"support": {"at": [0, 240], "type": "pinned", "height": "bottom"}},
            "held at two places",
        ),
        ({"A": 1, "Ix": 1}, thrust(), {}, "section.Iy: missing"),
        (
            PROPERTIES,
            uniform(1),
            {"brace": brace("torsional", 9, 1, attached="top")},
            "web's thickness",
        ),
    ],
)
def test_tables_that_contradict_each_other_are_refused(section, load, keys, words):
    with pytest.raises(bracing.InputError, match=words):
        bracing.check(span(240, section, load, **keys))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "units: missing"),
        (b"length = 70 ft", "line 1.*in quotes"),
        ("title = “x”".encode(), "straight quotes"),
        (b"a = 1\na = 2", "each key once"),
        (b"a = " + b"[" * 5000, "not valid TOML"),
        (b"\x81\x8d\xff", "save it as UTF-8"),
        (b"#" * 1_000_001, "1 MB"),
    ],
    ids=range(7),
)
def test_a_file_that_is_no_model_is_refused(tmp_path, content, words):
    (path := tmp_path / "model.toml").write_bytes(content)
    with pytest.raises(bracing.InputError, match=words):
        bracing.load(path)


@pytest.mark.parametrize(
    ("file", "kind"),
    [("model", bracing.Model), ("chevron", bracing.Chevron), ("frame", bracing.Frame)],
)
def test_the_published_schema_is_current_and_accepts_the_examples(file, kind):
    schema = json.loads((ROOT / "docs" / f"{file}.schema.json").read_text("utf-8"))
    assert schema["properties"].keys() == kind.model_json_schema()["properties"].keys()
    for name, table in kind.model_json_schema()["$defs"].items():
        assert (
            schema["$defs"][name].get("properties", {}).keys() == table.get("properties", {}).keys()
        )
    sources = [examples.source(n) for n in examples.names() if isinstance(bracing.example(n), kind)]
    for source in sources:
        jsonschema.validate(tomllib.loads(source), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomllib.loads(sources[0].replace("Fy =", "Fx =")), schema)
