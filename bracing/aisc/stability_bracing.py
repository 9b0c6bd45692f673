"""Appendix 6: the stiffness and strength that make a brace fully effective."""

from typing import NamedTuple

from bracing.aisc.basis import BRACE_PHI, DesignBasis
from fem.arrays import Floats, Values

# The Commentary asks for 3/φ on torsional braces, on which the formula of 360-22 rests.
STRICT_TORSIONAL_FACTOR = 3
# Commentary 6.4: factors on Pr for a beam-column's lateral brace.
OTHER_FLANGE_PULLED = 0.5
OTHER_FLANGE_PRESSED = 2.5
BESIDE_TORSIONAL = 1.3  # on its strength only
# Above this share of Pc, the flange with less bracing may be no more slender than the next.
NOTABLE_AXIAL = 0.1
MOST_FLANGE_SLENDERNESS = 200


class Requirement(NamedTuple):
    stiffness: float
    strength: float


def _lateral_factor(basis: DesignBasis) -> float:
    return 1 / basis.factor(BRACE_PHI, 2.00)


def column_panel(Pr: float, Lbr: float, basis: DesignBasis) -> Requirement:
    """Eqs. A-6-1 and A-6-2."""
    return Requirement(_lateral_factor(basis) * 2 * Pr / Lbr, 0.005 * Pr)


def column_point(Pr: float, Lbr: float, basis: DesignBasis) -> Requirement:
    """Eqs. A-6-3 and A-6-4."""
    return Requirement(_lateral_factor(basis) * 8 * Pr / Lbr, 0.01 * Pr)


def beam_panel(flange_force: float, Lbr: float, basis: DesignBasis) -> Requirement:
    """Eqs. A-6-5 and A-6-6, with `flange_force` = Mr·Cd/ho."""
    return Requirement(_lateral_factor(basis) * 4 * flange_force / Lbr, 0.01 * flange_force)


def beam_point(flange_force: float, Lbr: float, basis: DesignBasis) -> Requirement:
    """Eqs. A-6-7 and A-6-8, with `flange_force` = Mr·Cd/ho."""
    return Requirement(_lateral_factor(basis) * 10 * flange_force / Lbr, 0.02 * flange_force)


def torsional_demand(spacing: float, moment: float, EIyeff: float) -> float:
    """X = (L/n)·(Mr/Cb)²/(E·Iyeff) in Eq. A-6-11, with `spacing` = L/n and `moment` = Mr/Cb."""
    return spacing * moment**2 / EIyeff


def torsional(
    X: float, Mr: float, slenderness: float, edition: str, basis: DesignBasis
) -> Requirement:
    """βT and Mbr, Eqs. A-6-11 and A-6-9, with `slenderness` = Lbr/ho."""
    factor = 1 / basis.factor(BRACE_PHI, 3.00)
    if edition == "360-16":
        return Requirement(factor * 2.4 * X, 0.02 * Mr)
    moment = 3.6 * X * slenderness / 500
    return Requirement(factor * 3.6 * X, max(moment, 0.02 * Mr))


def effective_inertia(Iyc: Floats, Iyt: Floats, c: Floats, t: Floats) -> Floats:
    """Iyeff in Eq. A-6-11, with c and t from the neutral axis to the two extreme fibers."""
    return Iyc + t / c * Iyt


def web_stiffness(E: float, ho: float, tw: float, stiffener: float = 0.0) -> float:
    """βsec at a point brace, Eq. A-6-12, with `stiffener` = tst·bs³."""
    return 3.3 * E / ho * (1.5 * ho * tw**3 + stiffener) / 12


def continuous_web_stiffness(E: float, ho: Values, tw: Values) -> Values:
    """βsec per length, Eq. A-6-13."""
    return 3.3 * E * tw**3 / (12 * ho)


def with_distortion(beta_T: float, beta_sec: float) -> float:
    """The brace's own stiffness, Eq. A-6-10; infinite where the web is too flexible."""
    return beta_T / (1 - beta_T / beta_sec) if beta_T < beta_sec else float("inf")
