"""What release 1 knew, which its journals rely on and do not say. Never add to it."""

from typing import Any

_SHARED = {
    "steel": "Fy E G hardening",
    "steel.hardening": "modulus onset tensile_ratio",
    "member.segment": "length section section_end straight Fy",
    "support.springs": "axial vertical lateral twist major_rotation minor_rotation warping",
    "brace": "name type at from_ to height attached stiffness strength",
    "stiffener": "at width thickness sides name",
    "combination": "name factors",
    "design": "edition basis equations interaction",
    "residual_stress": "pattern scale",
    "residual_stress.pattern": "flange web",
}
_BEAM_LOADS = {
    "load.point": "name case type at down lateral torque height",
    "load.uniform": "name case type down from_ to height",
    "load.end-moments": "name case type left right height",
    "load.axial": "name case type compression tension height",
    "load.self-weight": "name case type height",
}
_MEMBER = {
    "": "format title units kind planar steel member support brace stiffener load combination "
    "design analysis imperfection residual_stress",
    "member": "name length section section_end straight Fy segment",
    "support": "at type hold free springs height name",
    "analysis": "elements modes shear_deformation flange_elements web_elements element_length",
    "imperfection": "straightness alignment web_flatness flange_tilt pattern",
    "imperfection.pattern": "type flange direction at from_ to amplitude angle number method",
}
_FRAME_LOAD = "name case type node member at from_ to height"
_FRAME = {
    "": "format title units kind planar levels steel node member support brace stiffener load "
    "combination design analysis imperfection residual_stress cyclic",
    "node": "name x y z warping",
    "member": "name from_ to type section section_end straight Fy segment roll releases springs "
    "Lb Ly Cb K",
    "member.releases": "start end",
    "member.springs": "start end",
    "support": "at type hold free springs height name node flange_slip web_slip bar_pretension "
    "bar_stiffness lever_arm",
    "brace": f"{_SHARED['brace']} member",
    "stiffener": f"{_SHARED['stiffener']} member",
    "load.point": f"{_FRAME_LOAD} down right lateral moment",
    "load.self-weight": f"{_FRAME_LOAD} down right lateral moment",
    "load.uniform": f"{_FRAME_LOAD} down right lateral",
    "load.end-moments": f"{_FRAME_LOAD} left right compression tension",
    "load.axial": f"{_FRAME_LOAD} left right compression tension",
    "design": f"{_SHARED['design']} notional second_order K",
    "analysis": "elements modes shear_deformation",
    "imperfection": "straightness alignment",
    "cyclic": "node sway",
}
_CHEVRON = {
    "": "format title units kind steel beam gusset doubler stiffener brace load design analysis "
    "imperfection residual_stress",
    "beam": "section span work_point Fy left_share",
    "gusset": "name side length height thickness offset Fy weld FEXX ductility_factor brace",
    "gusset.brace": "name angle width connection_length clearance restraint K force area "
    "radius_of_gyration length Fy Ry",
    "doubler": "name thickness from_ to",
    "analysis": "modes flange_elements web_elements element_length averaging_length",
    "imperfection": "straightness web_flatness gusset_lean",
}
_TABLES = {
    "member": _SHARED | _BEAM_LOADS | _MEMBER,
    "frame": _SHARED | _FRAME,
    "chevron": _SHARED | _BEAM_LOADS | _CHEVRON,
}
# Each form of section, under a key that only it has.
_SECTIONS = {
    "web": "web flanges top_flange bottom_flange J Fy_web",
    "rod": "rod pipe tube",
    "A": "A Ix Iy J Cw ho",
}


def fields(kind: str, path: str, table: dict[str, Any]) -> list[str]:
    """The fields of the table at this dotted path, in this kind of file; none if it is newer."""
    if path.endswith((".section", ".section_end")):
        return next((names.split() for mark, names in _SECTIONS.items() if mark in table), [])
    if path == "load":
        path = f"load.{table['type']}"
    return _TABLES[kind].get(path, "").split()


def default_methods(model: Any) -> list[str]:
    if model.kind == "chevron":
        return ["net-vertical-force", "chevron-effect"]
    if model.kind == "frame":
        return ["dm"] if model.planar else ["dm", "inba"]
    return ["elastic", "ilba", "inba"]


def columns(model: Any, methods: list[str], details: bool) -> list[str]:
    """Those after the varied keys."""
    outcome = ["method", "combination", "load_ratio", "adequate", "governs", "error"]
    if not details:
        return outcome
    if model.kind == "chevron":
        return [*outcome, "max_shear", "max_moment", "fails", "warnings"]
    braces = (brace.name or f"brace {number}" for number, brace in enumerate(model.brace, 1))
    forces = [f"force in {name}" for name in dict.fromkeys(braces)]
    cyclic = ["energy", "residual_sway"] if "cyclic" in methods else []
    return [*outcome, *forces, *cyclic, "fails", "warnings"]
