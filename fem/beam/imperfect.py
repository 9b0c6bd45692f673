"""Equilibrium of an imperfect structure on its deformed shape, with its consistent tangent."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fem.arrays import FREEDOMS, RX, WARP, Floats, Integers, Values
from fem.beam.arms import bare_curvature, directions
from fem.beam.deformations import DEFORMATIONS, STRAINS
from fem.beam.kernels import elements, nodes
from fem.beam.kernels.corotation import Unloaded
from fem.beam.kernels.sections import Sections
from fem.beam.links import Links, joined, scatter
from fem.beam.nonlinear import Deformed, NonlinearModel
from fem.rotations import cross, outer
from fem.solvers.band import BandFactors
from fem.solvers.factorization import Solve, indefinite_factors
from fem.solvers.path import Balance, PathPoint

_NO_ARMS = nodes.Arms(np.zeros(0, int), *np.zeros((4, 0, 3)))


class Workings(NamedTuple):
    """What a state's tangent was made from. `factor` is each element's softening."""

    turns: Floats
    strained: elements.Strained
    response: elements.Response
    rotations: Floats
    link_products: Floats
    factor: Floats


class _LinkGroup(NamedTuple):
    rows: Floats
    curvature: Floats
    ends: nodes.Arms


class Imperfect:
    """The model with one stress-free shape, in the form that `fem.solvers.path` follows.

    Its path goes on along the stable branch at a bifurcation in a plastic hinge; and with
    `branching`, at any that comes after some yielding.
    """

    def __init__(self, model: NonlinearModel, offsets: Floats, branching: bool = False) -> None:
        self._branching = branching
        self.model = model
        structure = model.structure
        beams = structure.beams
        self._basis = structure.assembler.basis
        self._transposed = structure.assembler.transposed
        self.weights = structure.weights
        self._layout = structure.assembler.layout
        law = model.beams.sections
        self._sections = Sections(law.elastic_tangent, law.table, float(law.E), law.curve)
        self._forms = elements.Forms(
            beams.length, beams.weights, model.beams.linear, model.beams.quadratic
        )
        self._scratch = (
            np.empty((STRAINS, STRAINS)),
            np.empty((DEFORMATIONS, DEFORMATIONS)),
            np.empty((DEFORMATIONS, 2 * FREEDOMS)),
            np.empty(law.table.shape[-1]),
        )
        self._shape = _unloaded(model, offsets)
        self._origin: Values = 0.0
        self._history = law.initial()
        # Rounding in the chords and rotations leaves forces that no iteration removes.
        stiffest = beams.section.A + beams.section.Ix / beams.length[:, None] ** 2
        self._least_force = float(1e-8 * beams.E * stiffest.max())
        self._place_links(_turned(structure.at_nodes(offsets).reshape(-1, FREEDOMS)))

        still = np.zeros((len(structure.coordinates), FREEDOMS))
        upright = _turns(still, _NO_ARMS)
        self._initial = self._strained(still, upright)
        # Residual stresses pull on a twisted shape. Holding that force keeps the shape as meant.
        self._locked_in: Values = 0.0
        if (history := law.initial()).any() and offsets.any():
            unstrained = self._initial._replace(strains=0 * self._initial.strains)
            self._locked_in = self._response(still, upright, unstrained, history).forces

    def start(self) -> tuple[Floats, Floats]:
        return np.zeros(self._basis.shape[1]), self._history

    def start_from(self, point: PathPoint[Deformed]) -> None:
        """Where the constant loads have left it. The unknowns are then the movements from there."""
        self._origin = point.free
        self._history = point.history

    def unstrained(self, workings: Workings) -> Floats:
        """The element forces that a change of the stress-free shape takes away."""
        gradient = workings.strained.gradient
        stiff = workings.response.stiff.reshape(len(gradient), -1, DEFORMATIONS)
        rates = self._initial.rates.reshape(stiff.shape)
        local = stiff.transpose(0, 2, 1) @ rates
        return gradient.transpose(0, 2, 1) @ local @ self._initial.gradient

    def strain_rates(self, workings: Workings) -> tuple[Floats, Floats]:
        """By the nodes' translations and spins: in this state, and in the stress-free shape."""
        now, initial = (s.rates @ s.gradient[:, None] for s in (workings.strained, self._initial))
        return now, initial

    def factors(self, tangent: sparse.csc_array) -> tuple[Solve, int] | None:
        if self._layout is None:
            return indefinite_factors(tangent)
        factors = BandFactors(self._layout, tangent)
        return None if factors.negatives < 0 else (factors.solve, factors.negatives)

    def pivoted(self, balance: Balance[Deformed]) -> BandFactors | None:
        factors = BandFactors(self.model.structure.assembler.band, balance.tangent)
        return None if factors.negatives < 0 else factors

    def branches(self, state: Deformed) -> bool:
        if self._branching:
            return bool(state.yielded.any())
        return self.model.beams.sections.hinged(state.history)

    def hinged(self, state: Deformed) -> bool:
        """In a frame one hinge seldom stops Newton, and descent would be slow."""
        return self._branching and self.model.beams.sections.hinged(state.history)

    def balance(self, free: Floats, load: float, committed: Floats) -> Balance[Deformed]:
        return self.worked(free, load, committed)[0]

    def worked(
        self, free: Floats, load: float, committed: Floats
    ) -> tuple[Balance[Deformed], Workings]:
        model = self.model
        structure = model.structure
        moves = (self._basis @ (self._origin + free)).reshape(-1, FREEDOMS)
        turns = _turns(moves, self._held)
        strained = self._strained(moves, turns)
        np.subtract(strained.strains, self._initial.strains, out=strained.strains)
        response = self._response(moves, turns, strained, committed)
        np.subtract(response.forces, self._locked_in, out=response.forces)

        factors = np.column_stack(model.softening(load)) if model.softening else self._unsoftened
        count = len(moves)
        applied = self._held_line + load * self._line
        tally = nodes.Tally(-applied, self._line.copy(), np.zeros((count, 3, 3)))
        moments = np.zeros((count, 3))
        scale = structure.scale[:FREEDOMS]
        carried = elements.gather(
            self._shape, turns, response.forces, factors, scale, response.matrices, tally, moments
        )
        rotations = np.zeros((count, 3, 3))
        laws = self._laws + load * self._law_rates
        if (going := model.letting_go) and load < going.load:
            left = 1 - load / going.load  # squared, so that the path has no corner
            laws[going.springs, 1] += going.stiffness * left**2
            laws[going.springs, 3] -= going.stiffness * 2 * left / going.load
        forces, rows = _pulled(self._links, laws, moves, turns, tally, rotations)
        unbalanced = tally.forces.copy()
        nodes.on_unknowns(unbalanced, turns)
        residual = unbalanced
        if len(self._inexact.rows):
            reactions = np.zeros((len(self._inexact.rows), 4))
            reactions[:, 0] = structure.elimination.reactions(unbalanced.ravel())[
                model.held.inexact
            ]
            _pulled(self._inexact, reactions, moves, turns, tally, rotations)
            residual = tally.forces.copy()
            nodes.on_unknowns(residual, turns)
        nodes.turning_stiffnesses(moves, turns, self._held, tally, moments, rotations)
        nodes.on_unknowns(tally.growth, turns)

        springs = len(structure.springs)
        groups = {"beams": response.matrices, "rotations": rotations}
        if springs:
            groups["springs"] = outer(laws[:springs, 1:2] * rows[:springs], rows[:springs])
        tangent = structure.assembler.matrix(**groups)
        factor = factors[:, 0]
        state = Deformed(
            structure,
            moves.ravel(),
            response.plastic,
            response.yielded,
            factor[:, None] * response.local,
            factor[:, None, None] * response.resultants,
            forces[:springs],
            unbalanced.ravel(),
            (free, load, committed),
        )
        reduced = (self._transposed @ values.ravel() for values in (residual, tally.growth))
        carried = max(carried, self._least_force)
        balance = Balance(next(reduced), next(reduced), tangent, carried, state, state.history)
        return balance, Workings(turns, strained, response, rotations, tally.products, factor)

    def _place_links(self, twisted: Floats) -> None:
        """`twisted` is the rotation that the imperfection gives each node."""
        model = self.model
        structure = model.structure
        points, forces, self._line = _loading(model)
        links = [structure.springs, points]
        self._held_line: Values = 0.0
        constant: Floats = np.zeros(0)
        if before := model.before:
            held_points, constant, self._held_line = _loading(before)
            links.append(held_points)
        self._links = _group(joined(links), twisted)
        count = len(structure.springs)
        growing = slice(count, count + len(forces))
        self._laws, self._law_rates = np.zeros((2, len(self._links.rows), 4))
        self._laws[:count, 1] = model.spring_factors * structure.spring_stiffness
        self._laws[:count, 1] -= before.loads.softening if before else 0.0
        self._laws[:count, 3] = self._law_rates[:count, 1] = -model.loads.softening
        self._laws[growing, 2] = self._law_rates[growing, 0] = forces
        self._laws[growing.stop :, 0] = constant
        self._unsoftened = np.tile([1.0, 0.0], (len(structure.beams.length), 1))

        held = model.held
        rigid = _group(structure.restraints, twisted)
        self._held = _some(rigid.ends, held.ends)._replace(dual=held.dual)
        ends = _some(rigid.ends, np.flatnonzero(held.inexact.repeat(2)))
        self._inexact = _LinkGroup(rigid.rows[held.inexact], rigid.curvature[held.inexact], ends)

    def _strained(self, moves: Floats, turns: Floats) -> elements.Strained:
        count, points = self._forms.weights.shape
        out = elements.Strained(
            np.empty((count, DEFORMATIONS, 2 * FREEDOMS)),
            np.empty((count, points, STRAINS)),
            np.empty((count, points, STRAINS, DEFORMATIONS)),
        )
        elements.strain(self._shape, self._forms, moves, turns, np.empty(DEFORMATIONS), out)
        return out

    def _response(
        self, moves: Floats, turns: Floats, strained: elements.Strained, committed: Floats
    ) -> elements.Response:
        count = len(strained.strains)
        out = elements.Response(
            plastic=np.empty(committed.shape),
            yielded=np.empty(committed.shape, bool),
            resultants=np.empty(strained.strains.shape),
            stiff=np.empty(strained.rates.shape),
            local=np.empty((count, DEFORMATIONS)),
            forces=np.empty((count, 2 * FREEDOMS)),
            matrices=np.empty((count, 2 * FREEDOMS, 2 * FREEDOMS)),
        )
        given = (self._shape, self._forms, self._sections, moves, turns, strained, committed)
        elements.respond(*given, self._scratch, out)
        return out


def _loading(model: NonlinearModel) -> tuple[Links, Floats, Floats]:
    """The loads that turn with the section, as links and their forces; and the rest, by node."""
    structure = model.structure
    raised, halves = model.raised_loads
    # The linear part of a raised load is among the line loads already.
    line = scatter(structure.beams.freedoms, model.equivalent, structure.size)
    line = (line - raised.nodal_forces(halves, structure.size)).reshape(-1, FREEDOMS)
    return joined([model.loads.points, raised]), np.append(model.loads.forces, halves), line


def _turns(moves: Floats, held: nodes.Arms) -> Floats:
    turns = np.zeros((len(moves), 3, 3, 3))
    nodes.place(moves, held, turns)
    return turns


def _turned(moves: Floats) -> Floats:
    return _turns(np.array(moves, order="C"), _NO_ARMS)[:, nodes.MATRIX]


def _unloaded(model: NonlinearModel, offsets: Floats) -> Unloaded:
    beams = model.structure.beams
    ends = offsets.reshape(-1, 2, FREEDOMS)
    chord = beams.length[:, None] * beams.axes[:, 0] + ends[:, 1, :RX] - ends[:, 0, :RX]
    turned = _turned(ends.reshape(-1, FREEDOMS)).reshape(-1, 2, 3, 3)
    axes = (beams.axes[:, None, 1:] @ turned.swapaxes(2, 3)).reshape(-1, 4, 3)
    values = map(np.ascontiguousarray, (chord, axes, ends[..., WARP]))
    return Unloaded(np.ascontiguousarray(beams.nodes), *values)


def _group(links: Links, twisted: Floats) -> _LinkGroup:
    at = links.nodes.ravel()
    along = directions(links)
    arms = links.arms.reshape(-1, 3)
    turned = (twisted[at] @ arms[..., None])[..., 0]
    ends = nodes.Arms(at, along, turned, cross(arms, along), np.zeros((0, 3)))
    return _LinkGroup(np.ascontiguousarray(links.rows), bare_curvature(links), ends)


def _some(arms: nodes.Arms, which: Integers) -> nodes.Arms:
    return arms._replace(**{name: getattr(arms, name)[which] for name in arms._fields[:-1]})


def _pulled(
    links: _LinkGroup,
    laws: Floats,
    moves: Floats,
    turns: Floats,
    tally: nodes.Tally,
    rotations: Floats,
) -> tuple[Floats, Floats]:
    """The links' forces, and their rows on the unknowns."""
    forces = np.empty(len(laws))
    rows = np.empty(links.rows.shape)
    nodes.pull_links(*links, laws, moves, turns, tally, rotations, forces, rows)
    return forces, rows
