"""What a method cannot do with a model, and what it must say beside its answer."""

from collections.abc import Sequence

from bracing.analysis.beams.problem import CONVERGED, Meshes, Problem, Refinement
from bracing.checks.plausibility import implausible, unlike_steel
from bracing.checks.shear import outside_proportions
from bracing.errors import NotApplicable
from bracing.model.consistency import unused_cases
from bracing.model.members import PropertySection
from bracing.model.tables import ABSENT, refusal
from bracing.model.units import STRESS
from bracing.results.result import BraceCheck, Check
from bracing.sections.design import yield_stress
from fem.errors import NotConverged


def require_design_data(meshes: Meshes, method: str) -> None:
    model = meshes.model
    units = meshes.layout.units
    E = meshes.layout.member.E
    for key, part in model.member[0].parts.items():
        if isinstance(part.section, PropertySection):
            raise NotApplicable(
                f"{key}.section is given by properties, too few for {method}, which needs the "
                "flanges and the web; give a shape name or plates."
            )
        owner = key if part.Fy else "member.1" if model.member[0].Fy else "steel"
        if (Fy := yield_stress(model, part)) is None:
            raise refusal("steel.Fy", ABSENT, f'missing, and {method} needs it; add Fy = "50 ksi"')
        stresses = {f"{owner}.Fy": Fy, f"{key}.section.Fy_web": getattr(part.section, "Fy_web", 0)}
        for name, stress in stresses.items():
            if stress and not 100 <= E / stress <= 3000:
                blamed = ("steel.E", E) if unlike_steel(meshes.layout) else (name, stress)
                raise refusal(
                    *blamed,
                    f"no structural steel has Fy = {stress:g} with E = {E:g} "
                    f'{units.label(STRESS)}; check the unit, and write it out, as in "50 ksi"',
                )
    strength = meshes.mesh(0).strength
    if min(strength.sagging.Rpg.min(), strength.hogging.Rpg.min()) < 0.2:
        slenderness = (strength.section.h / strength.section.tw).max()
        raise refusal(
            "member.1.section.web",
            ABSENT,
            f"h/tw = {slenderness:.0f} is far outside the proportion limits of Section F13.2; "
            "thicken the web",
        )


def general(problem: Problem, refinement: Refinement, rounding: float) -> list[str]:
    """Warnings that hold for every method. `rounding` is the eigenvalue's margin of proof."""
    if rounding > 0.01:
        raise NotConverged(
            "rounding error hides the buckling load, as it does when very soft springs are all "
            "that keep the member from being a mechanism"
        )
    warnings = [*problem.layout.notes, *implausible(problem)]
    warnings += unused_cases(problem.model)
    if refinement.change > CONVERGED:
        warnings.append(
            f"The load ratio still changed by {refinement.change:.2%} at {refinement.elements} "
            "elements, the finest mesh."
        )
    return warnings


def design(
    problem: Problem, braces: Sequence[BraceCheck], checks: Sequence[Check], tension: bool = True
) -> list[str]:
    section = problem.mesh.strength.section
    warnings = []
    broken = [check.name for check in checks if "F13" in check.clause and not check.ok]
    if broken:
        warnings.append(
            f"The section is outside the proportion limits of Section F13.2 ({'; '.join(broken)}), "
            "so the Specification gives it no strength and it cannot be called adequate."
        )
    elif not any("F13" in check.clause for check in checks) and outside_proportions(problem):
        warnings.append("The section is outside the proportion limits of Section F13.2 for beams.")
    if (section.Fyw < section.Fy).any():
        warnings.append(
            "AISC 360 has no rules for a web weaker than the flanges; AASHTO's hybrid factor Rh "
            "is applied."
        )
    if section.Fy.max() > 1.01 * problem.layout.units.from_kip_inch(100, STRESS):
        warnings.append("Fy is above 100 ksi, beyond the steels of Section A3.1; check its unit.")
    P, M = problem.actions(problem.linear.forces)
    if tension and (P < 0).any() and M.any() and not problem.model.planar:
        warnings.append(
            "The tension steadies the member against buckling, with more credit than the Cb factor "
            "of Section H1.2 gives; check a combination with the least tension too."
        )
    if any(brace.stiffness < brace.required_stiffness for brace in braces):
        warnings.append(
            "Brace forces are those of Appendix 6, which presume its stiffness; a softer brace "
            "can attract more."
        )
    return warnings


def not_checked(
    problem: Problem, braces: Sequence[BraceCheck], shells: bool = False
) -> tuple[str, ...]:
    states = [
        "web yielding, crippling and sidesway buckling at loads and supports (J10)",
        *["web distortion between braces"] * (not shells),
        "connections, welds and bearing stiffeners",
        "rupture at holes (D2, F13.1)",
        "deflection, ponding and fatigue",
    ]
    if unrated := dict.fromkeys(brace.name for brace in braces if brace.strength is None):
        states.insert(0, f"strength of {', '.join(unrated)} (none given)")
    if problem.model.planar:
        states.insert(0, "all buckling out of plane (planar = true)")
    return tuple(states)
