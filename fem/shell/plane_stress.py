"""Von Mises steel in plane stress: a return mapping and its consistent tangent.

Stresses are (σ11, σ22, τ) and strains (ε11, ε22, γ). With P such that σᵀ·P·σ is the square of
the von Mises stress, the plastic strain grows by m·P·σ and its equivalent by m times that stress.
"""

import math

from fem.arrays import Floats
from fem.compiled import kernel

# The columns of a steel. From CURVE on come one or more pairs: a plastic strain over Fy/E, which
# is 0 in the first, and the stress there over Fy, less 1. So zeros mean no hardening.
E, POISSON, FY, CURVE = range(4)
# The plateau's slope over E. It keeps a wholly yielded element regular, and adds 0.1% to Fy at
# ten times the yield strain.
PLATEAU = 1e-4
Triple = tuple[float, float, float]


@kernel
def von_mises(s11: float, s22: float, tau: float) -> float:
    return math.sqrt(s11 * s11 - s11 * s22 + s22 * s22 + 3 * tau * tau)


@kernel
def elastic_stress(steel: Floats, e11: float, e22: float, shear: float) -> Triple:
    nu = steel[POISSON]
    modulus = steel[E] / (1 - nu * nu)
    return modulus * (e11 + nu * e22), modulus * (e22 + nu * e11), modulus * (1 - nu) / 2 * shear


@kernel
def elastic_energy(steel: Floats, s11: float, s22: float, tau: float) -> float:
    nu = steel[POISSON]
    return (s11 * s11 + s22 * s22 - 2 * nu * s11 * s22 + 2 * (1 + nu) * tau * tau) / (2 * steel[E])


@kernel
def first_yield(steel: Floats) -> float:
    return steel[FY] * (1 + steel[CURVE + 1])


@kernel
def flow_stress(steel: Floats, strain: float) -> Triple:
    """The yield stress at an equivalent plastic strain, its slope, and the work done so far."""
    slope = PLATEAU * steel[E]
    stress = first_yield(steel) + slope * strain
    work = (first_yield(steel) + slope * strain / 2) * strain
    unit = steel[FY] / steel[E]
    for k in range(CURVE + 2, len(steel), 2):
        beyond = strain - unit * steel[k - 2]
        length = unit * (steel[k] - steel[k - 2])
        if beyond < 0:
            break
        if length > 0:
            modulus = steel[FY] * (steel[k + 1] - steel[k - 1]) / length
            rising = min(beyond, length)
            stress += modulus * rising
            work += modulus * rising * (beyond - rising / 2)
            slope += modulus if beyond < length else 0.0
    return stress, slope, work


@kernel
def respond(
    steel: Floats, trial: Triple, old: Floats, new: Floats, tangent: Floats
) -> tuple[float, float, float, float]:
    """The stress, and the energy whose derivative it is, from the elastic `trial` stress.

    `old` and `new` hold the plastic strains and their equivalent. `tangent` gets 3 by 3 entries.
    """
    nu = steel[POISSON]
    bulk = steel[E] / (2 * (1 - nu))
    shear = steel[E] / (2 * (1 + nu))
    mean = (trial[0] + trial[1]) / 2
    half = (trial[0] - trial[1]) / 2
    tau = trial[2]
    of_mean = mean * mean
    of_shear = 3 * (half * half + tau * tau)
    flow = 0.0
    size = math.sqrt(of_mean + of_shear)
    a = 1.0
    b = 1.0
    limit, slope, work = flow_stress(steel, old[3])
    # Newton on limit/size − 1, which is nearly linear in the flow.
    for _ in range(40 if size > limit else 0):
        rate = -(bulk * of_mean * a**3 + 3 * shear * of_shear * b**3) / size
        flow -= (limit - size) / (slope * (size + flow * rate) - limit * rate / size)
        a = 1 / (1 + bulk * flow)
        b = 1 / (1 + 3 * shear * flow)
        size = math.sqrt(of_mean * a * a + of_shear * b * b)
        limit, slope, work = flow_stress(steel, old[3] + flow * size)
        if abs(size - limit) <= 1e-11 * limit:
            break
    mean = a * mean
    half = b * half
    tau = b * tau
    bulk = a * bulk
    shear = b * shear
    new[0] = old[0] + flow * (mean + 3 * half) / 2
    new[1] = old[1] + flow * (mean - 3 * half) / 2
    new[2] = old[2] + 3 * flow * tau
    new[3] = old[3] + flow * size
    normal = (bulk * mean + 3 * shear * half, bulk * mean - 3 * shear * half, 3 * shear * tau)
    softening = 0.0
    if flow > 0:
        resisting = bulk * mean * mean + 9 * shear * (half * half + tau * tau)
        softening = 1 / (resisting + slope * size * size / (1 - slope * flow))
    for i in range(3):
        for j in range(3):
            tangent[i, j] = -softening * normal[i] * normal[j]
            if i < 2 and j < 2:
                tangent[i, j] += bulk + (shear if i == j else -shear)
    tangent[2, 2] += shear
    return (
        mean + half,
        mean - half,
        tau,
        elastic_energy(steel, mean + half, mean - half, tau) + work,
    )
