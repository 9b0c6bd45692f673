"""The words for what was not checked."""

from bracing.report.phrases import listing
from bracing.results.findings import Gap, State
from bracing.results.result import Results

_MOST_NAMED = 8
PHRASES = {
    State.STRENGTH: "the strength of {members}",
    State.OUT_OF_PLANE: "buckling out of plane of {members} (planar = true)",
    State.SECOND_ORDER: "the second-order forces in {members}",
    State.BRACING: "that the bracing of {members} holds, which takes a buckling analysis",
    State.TORSION: "torsion of {members} (H3)",
    State.ELSEWHERE: "{members} (designed elsewhere)",
    State.BRACE_STRENGTH: "strength of {members} (none given)",
    State.JOINTS_HELD: "that every joint is held out of the plane",
    State.HINGE_BRACES: "that a lateral brace stands at each hinge, and is stiff enough",
    State.CONCENTRATED: "web crippling and the like at loads and supports (J10)",
    State.DISTORTION: "web distortion",
    State.COLUMN_BELOW: "the column below {members}",
    State.ROLL: "the roll of {members}, which hangs",
    State.LARGE_TWIST: "that the loads and supports of {members} can follow its large twist",
    State.WORST_IMPERFECTION: "the worst imperfection of {members}, which passes only as given",
    State.HARDENING: "the strength without hardening, which Appendix 1.3.3a does not allow",
    State.CONNECTIONS: "connections, welds, panel zones and base plates",
    State.RUPTURE: "rupture at holes and threads (D2, F13.1)",
    State.DEFLECTION: "deflection",
    State.DRIFT: "drift",
    State.FATIGUE: "ponding and fatigue",
    State.SERVICE_ONLY: "the strength of {members}, which has no combination",
    State.SEISMIC_DESIGN: "seismic design of {members}, to which Appendix 1.3 does not apply",
    State.GUSSET_SHEAR: "the beam's shear and moment within the gusset",
    State.GUSSET_EDGES: "buckling of the gusset's free edges and of section b-b",
    State.WELD: "weld of the {members} (none given)",
    State.DIAGONALS: "the braces and their connections, with block shear and rupture of the gusset",
    State.GUSSET_HINGE: (
        "the gusset's rotation and bending when a brace buckles (AISC 341, Section F2.6c)"
    ),
    State.BEAM_ENDS: "the beam's end connections, and the welds of doublers and stiffeners",
    State.SEISMIC: "seismic width-to-thickness and bracing limits, and low-cycle fatigue",
}
REMEDIES = {
    State.STRENGTH: "Give a shape or plates, or check = false for a member designed elsewhere.",
    State.OUT_OF_PLANE: "Give Lb and Ly or full bracing and use dm, or remove planar = true.",
    State.SECOND_ORDER: "Run inba.",
    State.BRACING: "Run both dm and inba, on a part of the frame if it is large.",
    State.TORSION: "Run inba on the frame or on a part of it.",
    State.SEISMIC_DESIGN: "Run dm or inba too; or rename the load case, if it is not seismic.",
    State.LARGE_TWIST: "Hold the twist more firmly, or run inba.",
    State.WORST_IMPERFECTION: "Remove imperfection.pattern, and give the tolerances instead.",
    State.HARDENING: "Remove steel.hardening.",
    State.SERVICE_ONLY: "Add a combination without service = true.",
    State.DISTORTION: (
        'Give any stiffeners, or bearing = "web" at a node where the beam frames in; or model the '
        "braces without planar = true, and run inba-distortional."
    ),
    State.GUSSET_SHEAR: "Run chevron-effect.",
}
MEMBER_REMEDIES = REMEDIES | {
    State.OUT_OF_PLANE: "Give the braces, and remove planar = true.",
    State.BRACING: "Run inba.",
    State.TORSION: "Run inba.",
    State.DISTORTION: "Run inba-distortional.",
}


def worded(gap: Gap) -> str:
    members = listing(gap.members, _MOST_NAMED)
    if gap.limit_state is State.DISTORTION and gap.limits:
        return f"web distortion of {members}, which may govern"
    return PHRASES[gap.limit_state].format(members=members)


def not_checked(results: Results) -> list[str]:
    """What none of the design results checks."""
    return [worded(gap) for gap in results.unchecked]
