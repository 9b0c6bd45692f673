"""One cross section's forces and tangent: the elastic ones, less what its fibers shed."""

import math
from typing import NamedTuple

from fem.arrays import Flags, Floats
from fem.beam.deformations import AXIAL, MAJOR, MINOR, NORMAL_STRAINS, STRAINS, WAGNER, WARPING
from fem.compiled import kernel

# The rows of a point's `fibers`: each one's strain for a unit of a normal strain, its area, its
# Fy, and the plastic strain that stands for its residual stress.
AREA = AXIAL  # in the place of a lever that is always 1
FY = NORMAL_STRAINS
INITIAL = FY + 1
# Keeps a fully yielded section's tangent regular. It adds nothing to the stresses.
_LEAST_MODULUS = 1e-6


class Sections(NamedTuple):
    """By (element, point). An elastic section has no fibers."""

    elastic: Floats
    fibers: Floats
    E: float
    curve: Floats


@kernel
def respond(
    elastic: Floats,
    fibers: Floats,
    E: float,
    curve: Floats,
    strain: Floats,
    committed: Floats,
    plastic: Floats,
    yielded: Flags,
    forces: Floats,
    tangent: Floats,
    lost: Floats,
) -> None:
    """`committed` and `plastic` are the fibers' plastic strains, before and now.

    `lost` is room for the share of its stiffness that each fiber has lost.
    """
    e0, e1, e2, e3, e4 = (
        strain[AXIAL],
        strain[MAJOR],
        strain[MINOR],
        strain[WARPING],
        strain[WAGNER],
    )
    for f in range(fibers.shape[1]):
        a, b, c, d = fibers[MAJOR, f], fibers[MINOR, f], fibers[WARPING, f], fibers[WAGNER, f]
        elastic_part = e0 + a * e1 + b * e2 + c * e3 + d * e4 - committed[f]
        most = fibers[FY, f] / E
        if len(curve):
            gained = (committed[f] - fibers[INITIAL, f]) / most
            beyond, lost[f] = _hardening(curve, elastic_part / most, gained)
            beyond *= most
        else:
            beyond = elastic_part - min(max(elastic_part, -most), most)
            lost[f] = beyond != 0.0
        plastic[f] = committed[f] + beyond
    axial = major = minor = warping = wagner = 0.0
    count = 0
    for f in range(fibers.shape[1]):
        yielded[f] = lost[f] != 0.0
        count += lost[f] != 0.0
        shed = E * fibers[AREA, f] * plastic[f]
        axial += shed
        major += shed * fibers[MAJOR, f]
        minor += shed * fibers[MINOR, f]
        warping += shed * fibers[WARPING, f]
        wagner += shed * fibers[WAGNER, f]
    for i in range(STRAINS):
        total = 0.0
        for j in range(STRAINS):
            tangent[i, j] = elastic[i, j]
            total += elastic[i, j] * strain[j]
        forces[i] = total
    for i, shed in enumerate((axial, major, minor, warping, wagner)):
        forces[i] -= shed
    if count:
        _soften(fibers, (1 - _LEAST_MODULUS) * E, lost, tangent)


@kernel
def _hardening(curve: Floats, trial: float, plastic: float) -> tuple[float, float]:
    """The further plastic strain, and its rate by the `trial` elastic one; all over Fy/E.

    The elastic range keeps its width, and its middle follows the curve at the plastic strain.
    """
    first = curve[0, 1]
    middle = math.copysign(_on_curve(curve, abs(plastic), 0.0)[1] - first, plastic)
    if abs(trial - middle) <= first:
        return 0.0, 0.0
    # The new plastic strain and the new middle add up to this.
    total = trial + plastic - math.copysign(first, trial - middle)
    strain, _, rate = _on_curve(curve, abs(total) + first, 1.0)
    return math.copysign(strain, total) - plastic, rate


@kernel
def _on_curve(curve: Floats, place: float, elastic: float) -> tuple[float, float, float]:
    """Where strain + `elastic`·stress is `place`: the strain, the stress and the strain's rate."""
    for k in range(1, len(curve)):
        start = curve[k - 1, 0] + elastic * curve[k - 1, 1]
        length = curve[k, 0] + elastic * curve[k, 1] - start
        if length > 0 and place < start + length:
            rate = (curve[k, 0] - curve[k - 1, 0]) / length
            rise = (curve[k, 1] - curve[k - 1, 1]) / length
            along = place - start
            return curve[k - 1, 0] + rate * along, curve[k - 1, 1] + rise * along, max(rate, 1e-9)
    return place - elastic * curve[-1, 1], curve[-1, 1], 1.0


@kernel
def _soften(fibers: Floats, E: float, shares: Floats, tangent: Floats) -> None:
    """One pass, with the 15 sums in registers. The levers are 1, a, b, c and d."""
    s = sa = sb = sc = sd = saa = sab = sac = sad = sbb = sbc = sbd = scc = scd = sdd = 0.0
    for f in range(fibers.shape[1]):
        a, b, c, d = fibers[MAJOR, f], fibers[MINOR, f], fibers[WARPING, f], fibers[WAGNER, f]
        lost = fibers[AREA, f] * shares[f]
        s += lost
        sa += lost * a
        sb += lost * b
        sc += lost * c
        sd += lost * d
        saa += lost * a * a
        sab += lost * a * b
        sac += lost * a * c
        sad += lost * a * d
        sbb += lost * b * b
        sbc += lost * b * c
        sbd += lost * b * d
        scc += lost * c * c
        scd += lost * c * d
        sdd += lost * d * d
    sums = (
        (s, sa, sb, sc, sd),
        (sa, saa, sab, sac, sad),
        (sb, sab, sbb, sbc, sbd),
        (sc, sac, sbc, scc, scd),
        (sd, sad, sbd, scd, sdd),
    )
    for i in range(NORMAL_STRAINS):
        for j in range(NORMAL_STRAINS):
            tangent[i, j] -= E * sums[i][j]
