"""A user's program that touches every public name of release 1. Never edit it.

Run it in an empty folder; it writes files there.
"""

import json
import math
import pickle

import bracing

assert bracing.__version__
lines = []

beam = bracing.Model(
    units="kip-in",
    steel={"Fy": "50 ksi"},
    member=[{"length": "30 ft", "section": "W18x50"}],
    support=[{"at": 0, "type": "pinned"}, {"at": 360, "type": "roller"}],
    brace=[{"name": "strut", "type": "point", "at": 180, "height": "top", "stiffness": 40}],
    load=[{"type": "uniform", "down": "1.6 klf"}],
    analysis={"elements": 16, "flange_elements": 2, "web_elements": 4, "element_length": 12},
)
results = bracing.check(beam, methods=["elastic", "inba"], progress=lines.append)
assert isinstance(results, bracing.Results) and len(results) == 2
assert results.adequate is True and results.skipped == () and results.differences
assert results.governing is results["inba"] is results[1] is list(results)[-1]
assert json.loads(results.to_json()) == results.to_dict()
assert pickle.loads(pickle.dumps(results)) == results and "ADEQUATE" in str(results)
assert "<table" in results._repr_html_()
results.plot().savefig("diagrams.png")
results.report("report.html")
results.export("braces.csv", table="braces")
results.export("shape.vtu", table=None, step=None)

result = results["inba"]
assert isinstance(result, bracing.Result) and result.load_ratio > 1
for key in """method combination load_ratio adequate governs warnings not_checked load_ratios modes
    bracing braces checks critical_section stations imperfections curves elements mesh_change
    shell""".split():  # noqa: SIM905
    assert key in result.to_dict() and hasattr(result, key), key
assert isinstance(result.governs, str)
assert all(isinstance(text, str) for text in (*result.warnings, *result.not_checked))
for records, plain in [
    (result.braces, "braces"),
    (result.checks, "checks"),
    (result.modes, "modes"),
]:
    assert all(hasattr(records[0], key) for key in result.to_dict()[plain][0])
for movement in "axial vertical lateral twist major_rotation minor_rotation warping".split():  # noqa: SIM905
    assert len(getattr(result.modes[0], movement)) == len(result.stations.x)
assert dict(result.critical_section)["unity"] > 0 and dict(result.braces[0].terms)["Mr"] > 0
result.plot()
result.export("stations.csv", table="stations")
result.view(mode=1, color="lateral", step=None, screenshot="shape.png", plotter=None)

compared = bracing.compare(beam, ["appendix-1.2", "shell-buckling"], lines.append)
followed, shell = compared["appendix-1.2"], compared["shell-buckling"].shell
assert followed.curves.ending and followed.imperfections[0].description and lines
assert shell.points.shape[1] == 3 and shell.quads.shape[1] == 4
assert shell.frames[0].displacement.shape == shell.points.shape

sizing = bracing.size(beam, "strut", method="inba", progress=None)
assert isinstance(sizing, bracing.Sizing) and isinstance(sizing.results, bracing.Results)
assert 0 < sizing.stiffness < 40 and sizing.load_ratio >= 1
for key in """brace type method rigid_load_ratio all_rigid_load_ratio full_bracing stiffnesses
    load_ratios""".split():  # noqa: SIM905
    assert key in sizing.to_dict() and hasattr(sizing, key), key
assert json.loads(sizing.to_json())["adequate"] is True and sizing.plot()

study = bracing.study(
    beam,
    {"brace.strut.stiffness": [1, 40]},
    ["inba"],
    cases=[{"steel.Fy": 50}],
    out="study.csv",
    details=True,
    workers=1,
    scheduler=None,
    overwrite=False,
    progress=lines.append,
)
assert isinstance(study, bracing.Study) and [row["adequate"] for row in study] == [False, True]
assert study.varied == ("steel.Fy", "brace.strut.stiffness") and "load_ratio" in study.header
study.plot()
study.report("study.html")

frame = bracing.Frame(
    units="kip-in",
    planar=True,
    steel={"Fy": 50},
    node=[{"name": "A", "x": 0, "y": 0}, {"name": "B", "x": 0, "y": 180}],
    member=[{"name": "column", "from": "A", "to": "B", "section": "W12x65", "Lb": 180, "Ly": 180}],
    support=[{"node": "A", "type": "fixed"}],
    load=[{"node": "B", "down": 200, "right": 10}],
)
assert isinstance(
    bracing.Model(**frame.model_dump(by_alias=True, exclude_unset=True)), bracing.Frame
)
designed = bracing.check(frame, ["dm", "elm"])["elm"]
assert designed.adequate is True and designed.permitted and designed.stable
column, story = designed.members[0], designed.stories[0]
assert column.name == "column" and 0 < column.unity < 1 and column.governs.endswith("H1-1")
assert dict(column.K)["used"] >= 1 and story.B2 > 1 and math.isnan(designed.mesh_change)
assert all(hasattr(column, key) for key in designed.to_dict()["members"][0])
assert all(hasattr(story, key) for key in designed.to_dict()["stories"][0])
designed.plot()

chevron = bracing.example("chevron", overrides={"beam.Fy": 50})
assert isinstance(chevron, bracing.Chevron)
assert bracing.Chevron(**chevron.model_dump(by_alias=True, exclude_unset=True)) == chevron
effect = bracing.check(chevron)["chevron-effect"]
assert effect.max_shear > 0 and effect.max_moment > 0 and effect.interfaces[0].required_weld > 0

with open("beam.toml", "w") as file:  # noqa: PTH123
    file.write('units = "kip-in"\nmember = [{ length = 100, section = "W8x18" }]\n')
    file.write('support = [{ at = 0, type = "fixed" }]\nload = [{ type = "self-weight" }]\n')
assert bracing.load("beam.toml", overrides={"member.1.length": 120}).member[0].length == 120
try:
    bracing.load("beam.toml", {"member.1.section": "W8x19"})
except bracing.InputError as error:
    assert isinstance(error, ValueError)
else:
    raise AssertionError("an unknown shape was accepted")
assert bracing.AnalysisError("stopped").results is None
