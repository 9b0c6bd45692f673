"""The words for each kind of warning."""

from typing import Any

from bracing.aisc.basis import BASES
from bracing.report.phrases import filled
from bracing.results.findings import Notice, Remark
from bracing.results.result import Result, Results

_SHELLS = "The shell mesh is coarser than the default ({flange} flange and {web} web elements, "
_NO_LOCAL = "A beam model sees no local buckling, so "
_RULES = "The 1968 rules cannot find this frame adequate: "
_INSTEAD = ", so use dm or appendix-1.3-beam."
PHRASES = {
    Remark.UNUSED_CASE: 'Load case "{case}" is in no combination, so it is never applied.',
    Remark.ONE_AXIAL_HOLD: (
        "Axial movement is held only at {place}, so that the other supports neither take an axial "
        "load nor, as slings cannot, anchor a hung member."
    ),
    Remark.DOUBLED_BRACE: "{brace} is at {place} more than once; each counts in full.",
    Remark.HELD_MOMENT: (
        "The moment of {key} at {place} goes straight into a fixed support and does not bend the "
        'member; to apply it, write free = ["major-rotation"] there.'
    ),
    Remark.ODD_E: "steel.E is {ksi:.4g} ksi, unlike steel; check its unit.",
    Remark.ODD_G: "steel.G is {ksi:.4g} ksi, far from E/2.6; check it.",
    Remark.ODD_SIZE: (
        "The section of {member} is {depth:.4g} {length_unit} deep and {width:.4g} {length_unit} "
        'wide. Bare section sizes are in {length_unit}; write any other unit out, as in "6 in".'
    ),
    Remark.ODD_HEIGHT: (
        "{key}.height is {height:g} {length_unit}, far outside the section; check it."
    ),
    Remark.ODD_J: "{key}.section.J is {excess:.3g} times that of its plates; check its unit.",
    Remark.STUBBY: "Beam theory does not hold for {member}, which is shorter than twice its depth.",
    Remark.STEEP_TAPER: (
        "A flange of {member} slopes at {angle:.0f}°; beyond {most}° beam theory overestimates the "
        "strength."
    ),
    Remark.MILD_STEEL: (
        "{members} took steel.Fy, but pipes and rods are often of 35 or 36 ksi; give such a member "
        "its own Fy."
    ),
    Remark.LY_IN_PLANE: (
        "Ly and lateral braces are for buckling about the minor axis, which for {members} is in "
        "the frame's plane; remove them unless something braces it there."
    ),
    Remark.LENGTHS_UNUSED: (
        "{method} sees only the braces that are in the model, and not the Lb, Ly or Lz of "
        "{members}."
    ),
    Remark.HELD: (
        "The constant loads are held, so the load ratio is on the others alone. It leaves out the "
        "separate checks, such as shear, which are made under the loads as given."
    ),
    Remark.RATIOS_ON_ALL: "A ratio in another warning is on all the loads, constant ones included.",
    Remark.UNSETTLED: (
        "The load ratio still changed by {change:.2%} at {elements} elements, the finest mesh."
    ),
    Remark.UNSETTLED_PATH: (
        "{method} still changed by {change:.1%} on its finest mesh, and needs that much margin."
    ),
    Remark.NO_BUCKLING: "These loads cannot cause elastic buckling, however large they grow.",
    Remark.NO_SHELL_BUCKLING: (
        "These loads cannot buckle the shells at any strain up to {strain:.0%}."
    ),
    Remark.NO_DESIGN_CHECK: "No design check was made: {reason}",
    Remark.OUTSIDE_PROPORTIONS: (
        "A section is outside the proportion limits of Section F13.2 or F8 ({checks}), so the "
        "Specification gives it no strength and it cannot be called adequate."
    ),
    Remark.OUTSIDE_BEAM_PROPORTIONS: (
        "A section is outside the proportion limits of Section F13.2 for beams."
    ),
    Remark.HYBRID: (
        "AISC 360 has no rules for a web weaker than the flanges; AASHTO's hybrid factor Rh is "
        "applied."
    ),
    Remark.HIGH_FY: "Fy is above 100 ksi, beyond the steels of Section A3.1; check its unit.",
    Remark.TENSION_STEADIES: (
        "The tension steadies the member against buckling, with more credit than the Cb factor of "
        "Section H1.2 gives; check a combination with the least tension too."
    ),
    Remark.SOFT_BRACES: (
        "Brace forces are those of Appendix 6, which presume its stiffness; a softer brace can "
        "attract more."
    ),
    Remark.NO_SECOND_ORDER: (
        "There is no stable second-order equilibrium under the applied loads, so the diagrams, the "
        "reactions and the shear and brace checks show first-order forces."
    ),
    Remark.TORSIONAL_RELIANCE: (
        "The result relies on torsional bracing. With its stiffness divided by 3/φ, the basis of "
        "the 360-22 formula, instead of 2/φ, the load ratio{under} is {ratio:.3f}; "
        "design.torsional_factor = 3 takes that."
    ),
    Remark.ILBA_AXIAL: (
        "ilba leaves out the second-order moments of the axial force; design by inba."
    ),
    Remark.ILBA_SIDEWAYS: (
        "ilba leaves out how sideways loads are amplified toward buckling; design by inba."
    ),
    Remark.SCALED_RESIDUAL: (
        "The web's residual stresses are scaled to {share:.0%}, so that they alone do not "
        "buckle it."
    ),
    Remark.MN_FROM_ILBA: (
        "Chapter F needs an unbraced length, so appendix-1.2 takes φMn from an ilba run under the "
        "bending loads alone."
    ),
    Remark.EFFECTIVE_AREA: (
        _NO_LOCAL
        + "its limit load is multiplied by {share:.3f} for the effective area of Section E7."
    ),
    Remark.SECTION_STOPS_PATH: (
        _NO_LOCAL + "the path stops at the Specification's strength of a section that may not "
        "hinge; that governs appendix-1.3-beam here."
    ),
    Remark.REDISTRIBUTION: (
        "Plastic hinges redistribute moment before the limit load, within the limits of Appendix "
        "1.3.2; check the connections for ductility."
    ),
    Remark.NO_REDISTRIBUTION: (
        "A hinge forms in an unbraced length beyond the limits of Appendix 1.3.2c (Lpd), so it may "
        "pass no moment on, and the path stops there."
    ),
    Remark.NOT_FOR_SEISMIC: (
        "Appendix 1.3 does not apply to seismic design (Section 1.3.1), and {method} is run here "
        "under seismic forces; see AISC 341."
    ),
    Remark.BIFURCATION: (
        "The path met a bifurcation that the imperfection does not trigger, and stops there; a "
        "shape like that mode may give less."
    ),
    Remark.SHORT_OF_FULL_LOAD: (
        "{method} does not reach the full load, so its diagrams, reactions and shear check show "
        "first-order forces, and its brace forces are those at its limit."
    ),
    Remark.LARGE_TWIST: (
        "By {method} the member has twisted by {angle:.0f}° under the full load{under}, and stands "
        "partly on its weak axis; see that its loads and supports can turn so far."
    ),
    Remark.COARSE_SHELLS: (
        _SHELLS + "{length:.3g} {length_unit} long), which can overstate the strength."
    ),
    Remark.UNSETTLED_SHELLS: (
        "The load ratio of {method} may be up to {change:.1%} too high, since it differs by that "
        "much from a mesh half as fine. Smaller shells in [analysis] will narrow this."
    ),
    Remark.COARSE_CHEVRON: (
        _SHELLS + "{length:.3g} {length_unit} at the interface), which can overstate the strength "
        "and understate the weld's peaks."
    ),
    Remark.SHELL_MARGIN: ("On this mesh {method} needs a margin of {margin:.0%} to be adequate."),
    Remark.SPLICED_SHELLS: (
        "The flanges do not line up at {places}, so the shells are joined there as by a splice "
        "plate, which keeps the section's shape."
    ),
    Remark.PLATES_J: "The shells have their plates' own J, which is more than the J given.",
    Remark.HARDENING: "The shells harden after yield, which Appendix 1.3.3a does not provide for.",
    Remark.NO_HARDENING: (
        'Appendix 1.3.3a allows no hardening, so {method} stops at Fy; basis = "nominal" goes on.'
    ),
    Remark.STRONG_HINGES: "Fy is above the 65 ksi that Appendix 1.3.2a allows where hinges form.",
    Remark.BARE_WEB: (
        "The shells' web fails under the load at {place}, which has no stiffener. If one is built "
        "there, add it as a [[stiffener]]."
    ),
    Remark.DISTORTION_TOLERATED: (
        "Web distortion takes {loss:.1%} from the load ratio of inba, {ratio:.3f}. Chapter F "
        "tolerates up to 5%, so inba's ratio stands."
    ),
    Remark.SECOND_OPINION: (
        "{method} alone gives {ratio:.3g}{under}, above a second-order dm, whose load ratio is "
        "given instead. The stories miss a mode of sway, or that load is beyond the method's range."
    ),
    Remark.BACKING_FAILS: (
        "{method} alone gives {ratio:.3g}{under}, but it takes every braced point as held and "
        "every load at the shear center. inba does not, and its load ratio is given instead."
    ),
    Remark.BACKING_LOWER: (
        "{method} takes every braced point as held and every load at the shear center. inba does "
        "not, and gives only {ratio:.3g}{under}."
    ),
    Remark.FAILS_IN_SPACE: (
        "Let out of its plane between the joints, with its braces as given, the model reaches a "
        "load ratio of only {ratio:.3g}{under} by inba."
    ),
    Remark.PLUMB: 'With notional = "none" the frame is taken as plumb, so there is no verdict.',
    Remark.NET_FORCE: (
        "{method} misses the beam's shear within the gusset; design by chevron-effect."
    ),
    Remark.NET_FORCE_FAILS: (
        "{method} misses the beam's shear and moment within the gusset, and here the beam or a "
        "brace fails under them; design by chevron-effect."
    ),
    Remark.PRESSED_GUSSET: (
        "The braces press on the {gusset} and may sway, which hand checks judge only roughly; "
        "confirm with chevron-shell."
    ),
    Remark.GRAVITY_HELPS: (
        "The gravity load helps the beam's flexure here; check the least gravity too."
    ),
    Remark.CHEVRON_SHORT: (
        "The shells{under} reach only {ratio:.3f} of the given forces, so their shear, moment and "
        "weld forces are those at that ratio."
    ),
    Remark.HISTORICAL: (
        "plastic is historical: the AISI rules of 1968, on nominal Mp and the loads as given, "
        "which they factor by 1.7, or 1.3 with wind. It is no check by AISC 360."
    ),
    Remark.CHECKERBOARD: 'Checkerboard loading needs the live loads in a case named "L".',
    Remark.NEEDS_STIFFENERS: "The verdict needs the listed stiffeners or doublers at {nodes}.",
    Remark.SLENDER_HINGE: (
        "A plate of {members} is too slender for a hinge (1968 Table 3.3), so the collapse load "
        "may not be reached."
    ),
    Remark.RULES_SLACK: _RULES + "they are for braced frames, and its rods go slack.",
    Remark.RULES_UNBRACED: (
        _RULES + "they are for braced frames, and the story above {bottom:g} {length_unit} resists "
        "sway by bending; its rigid-plastic load leaves out P-Δ and buckling" + _INSTEAD
    ),
    Remark.RULES_BENDING_HOLDS: (
        _RULES + "they are for braced frames whose girders span between columns, braces and "
        'supports, and only bending holds node "{node}"' + _INSTEAD
    ),
    Remark.RULES_SOFT_SPRING: (
        _RULES + 'they take joints and supports as rigid, and the spring at node "{node}" is too '
        "soft for that" + _INSTEAD
    ),
    Remark.RULES_BUCKLES: _RULES + "the frame buckles elastically under these loads.",
    Remark.RULES_SHALLOW: (
        _RULES
        + "they allow for P-Δ only as the sway of stories, and this frame has more"
        + _INSTEAD
    ),
    Remark.RULES_ASD: (
        _RULES + 'they need factored loads, and design.basis = "ASD" says that these are not.'
    ),
    Remark.RULES_STRONG_STEEL: _RULES
    + "they are for steels up to 50 ksi, and {member} is stronger.",
    Remark.RULES_SECTION: (
        _RULES + "they bend only prismatic, doubly symmetric I-sections about the strong axis, "
        "which {member} is not."
    ),
    Remark.LONG_LEVER: (
        'The lever_arm at "{node}" is far more than the depth of its column; check its unit.'
    ),
    Remark.BASES_UNKNOWN: (
        "The self-centering bases may open{under} and are taken as closed: at reduced stiffness "
        "the frame does not stand, so their moments are not known."
    ),
    Remark.BASE_OPENS: (
        'The self-centering base at "{node}" opens{under}{at_alpha} (moment {applied:.5g}, opening '
        "moment {opening:.5g} {moment_unit}). This method takes it as closed, so it overstates the "
        "frame's stiffness and strength; run cyclic."
    ),
    Remark.OPEN_AT_REST: "A base is open{under} before it sways.",
    Remark.LARGE_SWAY: "The sway passes a tenth of the height; {method} assumes small rotations.",
    Remark.FIRST_YIELD: (
        "First yield is passed in {members}. {method} keeps the members elastic, so its "
        "sway, shear, energy and recentering do not hold that far."
    ),
    Remark.PASSES_EULER: (
        "The compression in {members} passes the Euler load between pins. {method} lets no member "
        'buckle, so its response does not hold; a slender brace is type = "tension-only".'
    ),
    Remark.YIELD_UNKNOWN: (
        "{method} keeps the members elastic, and could not look for yield: {reason}"
    ),
    Remark.YIELD_NOT_SOUGHT: (
        "A section given by properties has no strength, so {method} did not look for yield in "
        "{members}."
    ),
}
# Of these, each combination has figures of its own, and the worst one's are enough.
_BY_COMBINATION = {
    Remark.TORSIONAL_RELIANCE,
    Remark.SECOND_OPINION,
    Remark.BACKING_FAILS,
    Remark.BACKING_LOWER,
    Remark.FAILS_IN_SPACE,
    Remark.CHEVRON_SHORT,
    Remark.BASES_UNKNOWN,
    Remark.BASE_OPENS,
    Remark.OPEN_AT_REST,
}


def worded(notice: Notice, result: Result) -> str:
    model = result.model
    alpha = BASES[model.design.basis].alpha
    return filled(
        PHRASES[notice.remark],
        notice.figures,
        model,
        method=result.method,
        under=f" under {result.combination}" if model.combination else "",
        at_alpha=f" at {alpha} times the loads" if alpha > 1 else "",
    )


def all_warnings(results: Results) -> list[str]:
    """Each once; of those that differ only by combination, that of the worst."""
    shown: dict[Any, str] = {}
    for result in sorted(results, key=lambda r: (not r.judged, bool(r.adequate), r.load_ratio)):
        for notice in result.notices:
            text = worded(notice, result)
            node = dict(notice.figures).get("node")
            shown.setdefault(
                (notice.remark, node) if notice.remark in _BY_COMBINATION else text, text
            )
    return list(shown.values())
