"""Models that between them hold every table of release 1."""

PLATES = {"web": [20, 0.25], "flanges": [8, 0.5]}
PROPERTIES = {"A": 10, "Ix": 500, "Iy": 20, "J": 1, "Cw": 1000, "ho": 18}
SEGMENTS = [
    {"length": 100, "section": PLATES, "section_end": PLATES},
    {"length": 100, "section": PROPERTIES},
]
BRACE = {"type": "point", "at": 50, "height": "top", "stiffness": 5}
STIFFENER = {"at": 50, "width": 3, "thickness": 0.5}
GRAVITY = [
    {"type": "point", "at": 50, "down": 1},
    {"type": "uniform", "down": 0.1},
    {"type": "self-weight"},
]
LOADS = [*GRAVITY, {"type": "end-moments", "left": 5}, {"type": "axial", "tension": 1}]
SHARED = {
    "units": "kip-in",
    "steel": {"Fy": 50, "hardening": {"modulus": 600}},
    "residual_stress": {"pattern": {"flange": [[0, 0.1]], "web": [[0, 0.1]]}},
}
COMBINATION = {"name": "dead", "factors": {"D": 1.4}}

MEMBER = SHARED | {
    "member": {"segment": SEGMENTS},
    "support": [{"at": 0, "type": "pinned", "springs": {"warping": 5}}],
    "brace": BRACE,
    "stiffener": STIFFENER,
    "load": [load | {"case": "D"} for load in LOADS],
    "combination": COMBINATION,
    "imperfection": {"pattern": [{"type": "sweep"}]},
}
FRAME = SHARED | {
    "node": [{"name": name, "x": 200 * place, "y": 0} for place, name in enumerate("ABCD")],
    "member": [
        {"from": "A", "to": "B", "segment": SEGMENTS, "springs": {"start": 1000}},
        {"from": "B", "to": "C", "section": "HSS6x6x3/8", "releases": "end"},
        {"from": "C", "to": "D", "section": PROPERTIES},
    ],
    "support": {"node": "A", "type": "pinned", "springs": {"warping": 5}},
    "brace": BRACE | {"member": "A-B"},
    "stiffener": STIFFENER | {"member": "A-B"},
    "load": [load | {"case": "D", "member": "A-B"} for load in LOADS],
    "combination": COMBINATION,
    "cyclic": {"node": "D", "sway": [1, -1]},
}
DIAGONAL = {"force": 100, "width": 7, "connection_length": 14}
CHEVRON = SHARED | {
    "kind": "chevron",
    "beam": {"section": PLATES, "span": 336},
    "gusset": {
        "side": "top",
        "length": 56,
        "height": 22,
        "thickness": 0.875,
        "brace": [DIAGONAL | {"angle": 45}, DIAGONAL | {"angle": 135}],
    },
    "doubler": {"thickness": 0.5},
    "brace": BRACE,
    "stiffener": STIFFENER,
    "load": GRAVITY,
}
