"""One cross section's forces and tangent: the elastic ones, less what its fibers shed."""

from typing import NamedTuple

from fem.arrays import Flags, Floats
from fem.beam.deformations import AXIAL, MAJOR, MINOR, NORMAL_STRAINS, STRAINS, WAGNER, WARPING
from fem.compiled import kernel

# The rows of a point's `fibers`: each one's strain for a unit of a normal strain, its area and Fy.
AREA = AXIAL  # in the place of a lever that is always 1
FY = NORMAL_STRAINS
# Keeps a fully yielded section's tangent regular. The stresses have no hardening.
_LEAST_MODULUS = 1e-6


class Sections(NamedTuple):
    """By (element, point). An elastic section has no fibers."""

    elastic: Floats
    fibers: Floats
    E: float


@kernel
def respond(
    elastic: Floats,
    fibers: Floats,
    E: float,
    strain: Floats,
    committed: Floats,
    plastic: Floats,
    yielded: Flags,
    forces: Floats,
    tangent: Floats,
) -> None:
    """`committed` and `plastic` are the fibers' plastic strains, before and now."""
    axial = major = minor = warping = wagner = 0.0
    count = 0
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
        beyond = elastic_part - min(max(elastic_part, -most), most)
        plastic[f] = committed[f] + beyond
        yielded[f] = beyond != 0.0
        count += beyond != 0.0
        shed = E * fibers[AREA, f] * plastic[f]
        axial += shed
        major += shed * a
        minor += shed * b
        warping += shed * c
        wagner += shed * d
    for i in range(STRAINS):
        total = 0.0
        for j in range(STRAINS):
            tangent[i, j] = elastic[i, j]
            total += elastic[i, j] * strain[j]
        forces[i] = total
    for i, shed in enumerate((axial, major, minor, warping, wagner)):
        forces[i] -= shed
    if count:
        _soften(fibers, (1 - _LEAST_MODULUS) * E, yielded, tangent)


@kernel
def _soften(fibers: Floats, E: float, yielded: Flags, tangent: Floats) -> None:
    """One pass, with the 15 sums in registers. The levers are 1, a, b, c and d."""
    s = sa = sb = sc = sd = saa = sab = sac = sad = sbb = sbc = sbd = scc = scd = sdd = 0.0
    for f in range(fibers.shape[1]):
        a, b, c, d = fibers[MAJOR, f], fibers[MINOR, f], fibers[WARPING, f], fibers[WAGNER, f]
        lost = fibers[AREA, f] * yielded[f]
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
