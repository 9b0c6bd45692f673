"""Every element's forces and tangent, on the nodes' unknowns."""

from typing import NamedTuple

from fem.arrays import FREEDOMS, RX, UX, Flags, Floats
from fem.beam.deformations import DEFORMATIONS, LENGTH, QUADRATIC, STRAINS
from fem.beam.kernels import corotation, sections
from fem.beam.kernels import triples as t
from fem.beam.kernels.corotation import Unloaded
from fem.beam.kernels.nodes import DRAG, SPIN, Tally
from fem.beam.kernels.sections import Sections
from fem.compiled import kernel
from fem.tiles import product

_set_rows = product(STRAINS, adding=False)
_add_half = product(DEFORMATIONS // 2, adding=True)


class Forms(NamedTuple):
    """The strains as quadratics in the deformations, by (element, point)."""

    length: Floats
    weights: Floats
    linear: Floats
    quadratic: Floats


class Strained(NamedTuple):
    """By element: the deformations' `gradient`; and at each point the strains and their `rates`."""

    gradient: Floats
    strains: Floats
    rates: Floats


class Response(NamedTuple):
    """By element. `forces` go with translations and spins, and `local` with the deformations.

    `stiff` is the derivative of the weighted `resultants` by the deformations.
    """

    plastic: Floats
    yielded: Flags
    resultants: Floats
    stiff: Floats
    local: Floats
    forces: Floats
    matrices: Floats


@kernel
def strain(
    shape: Unloaded, forms: Forms, moves: Floats, turns: Floats, values: Floats, out: Strained
) -> None:
    """`values` is room for one element's deformations."""
    for element in range(len(shape.nodes)):
        frame = corotation.frame_of(shape, element, moves, turns)
        corotation.deform(shape, element, moves, frame, values, out.gradient[element])
        values[LENGTH] -= forms.length[element]
        for point in range(forms.weights.shape[1]):
            linear = forms.linear[element, point]
            rates = out.rates[element, point]
            for s in range(STRAINS):
                for j in range(DEFORMATIONS):
                    rates[s, j] = linear[s, j]
            for form, s in enumerate(QUADRATIC):
                quadratic = forms.quadratic[element, point, form]
                for k in range(DEFORMATIONS):
                    for j in range(DEFORMATIONS):
                        rates[s, j] += quadratic[k, j] * values[k]
            for s in range(STRAINS):
                total = 0.0
                for j in range(DEFORMATIONS):
                    total += (linear[s, j] + rates[s, j]) * values[j]
                out.strains[element, point, s] = total / 2


@kernel
def respond(
    shape: Unloaded,
    forms: Forms,
    laws: Sections,
    moves: Floats,
    turns: Floats,
    strained: Strained,
    committed: Floats,
    scratch: tuple[Floats, Floats, Floats, Floats],
    out: Response,
) -> None:
    """`scratch` holds a section's tangent, an element's, that times the gradient, and fibers."""
    section, tangent, stiffened, lost = scratch
    for element in range(len(shape.nodes)):
        local = out.local[element]
        local[:] = 0.0
        tangent[:] = 0.0
        for point in range(forms.weights.shape[1]):
            at = (element, point)
            resultants = out.resultants[at]
            sections.respond(
                laws.elastic[at],
                laws.fibers[at],
                laws.E,
                laws.curve,
                strained.strains[at],
                committed[at],
                out.plastic[at],
                out.yielded[at],
                resultants,
                section,
                lost,
            )
            weight = forms.weights[at]
            _integrate(
                weight, strained.rates[at], resultants, section, out.stiff[at], local, tangent
            )
            for form, s in enumerate(QUADRATIC):
                quadratic = forms.quadratic[element, point, form]
                force = weight * resultants[s]
                for i in range(DEFORMATIONS):
                    for j in range(DEFORMATIONS):
                        tangent[i, j] += force * quadratic[i, j]
        gradient = strained.gradient[element]
        for j in range(2 * FREEDOMS):
            total = 0.0
            for i in range(DEFORMATIONS):
                total += local[i] * gradient[i, j]
            out.forces[element, j] = total
        frame = corotation.frame_of(shape, element, moves, turns)
        corotation.stiffness(frame, gradient, local, tangent, stiffened, out.matrices[element])


@kernel
def _integrate(
    weight: float,
    rates: Floats,
    resultants: Floats,
    section: Floats,
    stiff: Floats,
    local: Floats,
    tangent: Floats,
) -> None:
    """Rows of 8 deformations are the width of a tile, so the products go by tiles."""
    for s in range(STRAINS):
        for other in range(STRAINS):
            section[s, other] *= weight
        for i in range(DEFORMATIONS):
            local[i] += weight * resultants[s] * rates[s, i]
    _set_rows(stiff, 0, DEFORMATIONS, section, 0, STRAINS, rates, 0, DEFORMATIONS, STRAINS)
    for half in range(0, DEFORMATIONS, DEFORMATIONS // 2):
        at = half * DEFORMATIONS
        _add_half(
            tangent, at, DEFORMATIONS, rates, half, DEFORMATIONS, stiff, 0, DEFORMATIONS, STRAINS
        )


@kernel
def gather(
    shape: Unloaded,
    turns: Floats,
    forces: Floats,
    factors: Floats,
    scale: Floats,
    matrices: Floats,
    tally: Tally,
    moments: Floats,
) -> float:
    """Add the `forces` to the tally, and put the `matrices` on the unknowns; times `factors`.

    Those are (element; value, and rate by the load ratio). Returns the largest force, by `scale`.
    """
    largest = 0.0
    for element in range(len(shape.nodes)):
        factor = factors[element, 0]
        matrix = matrices[element]
        for end in range(2):
            node = shape.nodes[element, end]
            first = FREEDOMS * end
            spin = t.transposed(t.matrix(turns[node, SPIN]))
            drag = t.transposed(t.matrix(turns[node, DRAG]))
            moment = t.vector(forces[element], first + RX)
            t.add_vector(moments[node], 0, factor, moment)
            turned = t.times(spin, moment)
            for i in range(FREEDOMS):
                force = turned[i - RX] if RX <= i < RX + 3 else forces[element, first + i]
                tally.forces[node, i] += factor * force
                tally.growth[node, i] -= factors[element, 1] * force
                largest = max(largest, abs(factor * force * scale[i]))
            for i in range(2 * FREEDOMS):
                _turn(matrix[i], first, spin, drag)
            for j in range(2 * FREEDOMS):
                _turn(matrix[:, j], first, spin, drag)
        for i in range(2 * FREEDOMS):
            for j in range(2 * FREEDOMS):
                matrix[i, j] *= factor
    return largest


@kernel
def _turn(values: Floats, first: int, spin: t.Matrix, drag: t.Matrix) -> None:
    dragged = t.times(drag, (values[first + UX], values[first + UX + 1], values[first + UX + 2]))
    spun = t.times(spin, (values[first + RX], values[first + RX + 1], values[first + RX + 2]))
    for i in range(3):
        values[first + RX + i] = spun[i] + dragged[i]
