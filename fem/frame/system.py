"""A frame of beam-columns with six freedoms at each node, under given axial forces."""

import copy
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from fem.arrays import Floats, Integers, Values
from fem.errors import Unstable
from fem.frame.members import BeamColumns, Flexibility, SpanLoads, Varying
from fem.solvers.assembly import Assembler
from fem.solvers.constraints import Elimination
from fem.solvers.factorization import SamePattern, Solve

_NO_STIFFNESS = 1e-12  # of a movement's energy, over that of its freedoms taken one by one
_NO_STRAIN = 1e-19  # the same share, summed from the strains, which has less rounding error
_MORE_ITERATIONS = 30  # to part a free movement from those that are only soft


@dataclass(frozen=True)
class FrameLoads:
    nodal: Floats
    spans: SpanLoads

    def __add__(self, other: Self) -> Self:
        return type(self)(self.nodal + other.nodal, self.spans + other.spans)

    def scaled(self, factor: float) -> Self:
        return type(self)(factor * self.nodal, self.spans.scaled(factor))


class Setting(NamedTuple):
    """By member: the compression, the factor on EI, and the share of EA. `rest` is on all else.

    `P` is the mean along the member, and `varying` has the rest of it.
    """

    P: Floats
    bending: Floats
    taut: Floats
    rest: float
    varying: Varying | None = None


class FrameSolution(NamedTuple):
    """`q` is (member, plane, force), and `strains` are the deformations that go with it.

    `chords` are the rotations of the members' chords in each plane, with any initial lean.
    """

    displacements: Floats
    q: Floats
    strains: Floats
    chords: Floats


class FrameSystem:
    """`joints` is each basic force's spring: infinite, or zero if released.

    `bows` is 0 in a plane in which the member stays straight. `springs` is (node, 6, 6).
    Redundant `holds` divide their force by their `shares`.
    """

    def __init__(
        self,
        members: BeamColumns,
        nodes: Integers,
        axes: Floats,
        joints: Floats,
        bows: Floats,
        holds: sparse.csr_array,
        springs: Floats,
        shares: Values = 1.0,
    ) -> None:
        self.members = members
        self.nodes = nodes
        self.axes = axes
        self.bows = bows
        self.springs = springs
        self.size = 6 * len(springs)
        self.joined = joints > 0
        self.give = np.divide(1.0, joints, out=np.zeros(joints.shape), where=self.joined)
        self.freedoms = (6 * nodes[..., None] + np.arange(6)).reshape(-1, 12)
        self.scale = np.tile([1.0] * 3 + [1 / np.median(members.length)] * 3, len(springs))
        self.elimination = Elimination(holds, self.scale, shares, np.arange(holds.shape[0]))
        groups = {"members": self.freedoms, "nodes": np.arange(self.size).reshape(-1, 6)}
        self.assembler = Assembler(groups, self.elimination.basis)
        self.factors = SamePattern()
        self.basis = self.assembler.basis
        self.reducing = self.assembler.basis.T.tocsr()
        # The rows: the six basic deformations, and then the chord's two rotations.
        rows = np.zeros((len(nodes), 8, 4, 3))
        length = members.length[:, None]
        for plane, turn in enumerate((axes[:, 2], -axes[:, 1])):
            chord = rows[:, 6 + plane]
            across = axes[:, 1 + plane] / length
            chord[:, 0] = -across
            chord[:, 2] = across
            rows[:, 3 * plane] = chord
            rows[:, 3 * plane + 1] = -chord
            rows[:, 3 * plane, 1] = -turn
            rows[:, 3 * plane + 1, 3] = turn
        rows[:, 2, 0] = axes[:, 0]
        rows[:, 2, 2] = -axes[:, 0]
        rows[:, 5, 1] = -axes[:, 0]
        rows[:, 5, 3] = axes[:, 0]
        self.rows = rows.reshape(-1, 8, 12)
        columns = np.repeat(self.freedoms, 8, axis=0).ravel()
        entries = (rows.flatten(), columns, np.arange(0, rows.size + 1, 12))
        self.straining = sparse.csr_array(entries, shape=(8 * len(nodes), self.size))
        self.straining.eliminate_zeros()
        self.gathering = self.straining.T.tocsr()
        self.released = np.flatnonzero(~self.joined.all(axis=(1, 2)))

    def nodal(self, loads: FrameLoads) -> Floats:
        """With what the members pass on as simple spans."""
        found = loads.nodal.copy()
        if loads.spans.ends.any():
            passed = (loads.spans.ends @ self.axes).reshape(-1, 3)
            for axis in range(3):
                found[:, axis] += np.bincount(self.nodes.ravel(), passed[:, axis], len(found))
        if loads.spans.end_torques.any():
            torques = loads.spans.end_torques[..., None] * self.axes[:, None, 0]
            np.add.at(found[:, 3:], self.nodes, torques)
        return found

    def linear(self, rest: float = 1.0) -> Setting:
        count = len(self.nodes)
        return Setting(np.zeros(count), np.full(count, rest), np.ones(count), rest)

    def softest_movement(self, loads: FrameLoads) -> tuple[Floats, bool] | None:
        """A movement whose stiffness is lost in rounding error, if there is one.

        It is given as (node, freedom), with whether it strains no member at all.
        """
        tangent = Tangent(self, self.linear(), loads.spans)
        matrix = tangent.matrix()
        if not matrix.shape[0]:
            return None
        diagonal = matrix.diagonal()
        sizes = abs(self.reducing).power(2) @ self.scale**-2.0
        diagonal = np.maximum(diagonal, 1e-12 * (diagonal / sizes).max() * sizes)
        shifted = matrix.copy()
        shifted.setdiag(matrix.diagonal() + 1e-11 * diagonal)
        solve = self.factors(shifted)
        assert solve
        vector = np.random.default_rng(0).standard_normal(len(diagonal)) / np.sqrt(diagonal)
        for _ in range(3):
            vector = solve(diagonal * vector)
            vector /= np.sqrt(vector @ (diagonal * vector))
        if vector @ (matrix @ vector) > _NO_STIFFNESS:
            return None
        for _ in range(_MORE_ITERATIONS):
            vector = solve(diagonal * vector)
            vector /= np.sqrt(vector @ (diagonal * vector))
        movement = self.basis @ vector
        return (movement / self.scale).reshape(-1, 6), tangent.energy(movement) < _NO_STRAIN


class Tangent:
    """The secant stiffness in one setting. It raises `Unstable` if a member buckles by itself."""

    def __init__(self, system: FrameSystem, setting: Setting, loads: SpanLoads) -> None:
        self.system = system
        self.setting = setting
        self.P = setting.P[:, None] * system.bows
        self._terms = self._flexibility(loads)
        matrix = self._terms.matrix
        above = self._terms.above
        if system.give.any():
            matrix[..., range(3), range(3)] += system.give / setting.rest
        released = system.released
        joined = system.joined[released, :, :, None] & system.joined[released, :, None]
        matrix[released] = np.where(joined, matrix[released], np.eye(3))
        if (high := above > 0).any():  # Wittrick and Williams: the held ends must make up for it
            scale = 1 / np.sqrt(abs(np.einsum("mii->mi", matrix[high])))
            scaled = matrix[high] * scale[:, :, None] * scale[:, None]
            if ((np.linalg.eigvalsh(scaled) < 0).sum(axis=1) != above[high]).any():
                raise Unstable("a member buckles between its ends")
        self._basic = np.ascontiguousarray(_inverse(matrix))
        self._basic[released] *= joined
        self._basic[:, 0, 2, 2] *= setting.taut
        self._solve: Solve | None = None

    @property
    def axial_stiffness(self) -> Floats:
        return self._basic[:, 0, 2, 2]

    def matrix(self) -> sparse.csc_array:
        system = self.system
        rows = system.rows
        straining = rows[:, :6].reshape(-1, 2, 3, 12)
        if self._terms.by_chord is not None:
            straining = straining + self._terms.by_chord[..., None] * rows[:, 6:, None]
            rows = np.concatenate([straining.reshape(-1, 6, 12), rows[:, 6:]], axis=1)
        basic = (self._basic @ straining).reshape(-1, 6, 12)
        leaning = self._chord_stiffness()[..., None] * rows[:, 6:]
        members = rows.swapaxes(1, 2) @ np.concatenate([basic, leaning], axis=1)
        return system.assembler.matrix(members=members, nodes=self.setting.rest * system.springs)

    def energy(self, movement: Floats) -> float:
        """Twice the strain energy of the members and the springs."""
        solution = self._strained(movement, self._unloaded(), None)
        nodal = solution.displacements
        sprung = np.einsum("ni,nij,nj", nodal, self.system.springs, nodal)
        return float((solution.q * solution.strains).sum() + sprung)

    def factorized(self) -> Solve:
        if self._solve is None:
            matrix = self.matrix()
            self._solve = self.system.factors(matrix) if matrix.shape[0] else lambda loads: loads
        if self._solve is None:
            raise Unstable("the frame buckles")
        return self._solve

    def leaning_more(self, factor: float) -> Self:
        """With this factor on P-Δ alone."""
        other = copy.copy(self)
        other.setting = self.setting._replace(P=factor * self.setting.P)
        other._solve = None
        return other

    def added_by(self, lean: Floats) -> Floats:
        """The displacements that the axial forces add to these initial ones."""
        still = np.zeros(self.system.size)
        return self._from(still, self._unloaded(), still, lean, self.factorized()).displacements

    def added_compression(self, amounts: Floats) -> Floats:
        """In each member, when each can shorten by so much with no force."""
        still = np.zeros(self.system.size)
        terms = self._unloaded()
        terms.own[:, 0, 2] = amounts
        return self._from(still, terms, still, None, self.factorized()).q[:, 0, 2]

    def solve(self, loads: FrameLoads) -> FrameSolution:
        spans = loads.spans
        loaded = spans.ends.any() or spans.on_ends.any()
        terms = self._flexibility(spans) if loaded else self._unloaded()
        still = np.zeros(self.system.size)
        return self._from(still, terms, self.system.nodal(loads), None, self.factorized())

    def improved(
        self, start: Floats, nodal: Floats, lean: Floats | None, slack: Floats, solve: Solve
    ) -> FrameSolution:
        """One correction of `start` under this tangent's own loads, by any nearby factors.

        `lean` is the nodes' initial offsets, and `slack` a shortening that takes no force.
        """
        own = self._terms.own.copy()
        own[:, 0, 2] += slack
        return self._from(start.ravel(), self._terms._replace(own=own), nodal, lean, solve)

    def reactions(self, solution: FrameSolution, nodal: Floats) -> Floats:
        """What the rigid holds apply to the frame, as (node, freedom)."""
        return self._resisted(solution, self._terms).reshape(-1, 6) - nodal

    def _from(
        self, u: Floats, terms: Flexibility, nodal: Floats, lean: Floats | None, solve: Solve
    ) -> FrameSolution:
        system = self.system
        left = nodal.ravel() - self._resisted(self._strained(u, terms, lean), terms)
        return self._strained(u + system.basis @ solve(system.reducing @ left), terms, lean)

    def _strained(self, u: Floats, terms: Flexibility, lean: Floats | None) -> FrameSolution:
        straining = self.system.straining
        movements = (straining @ u).reshape(-1, 8)
        strains = movements[:, :6].reshape(-1, 2, 3)
        chords = movements[:, 6:]
        if lean is not None:
            chords = chords + (straining @ lean.ravel()).reshape(-1, 8)[:, 6:]
        elastic = strains - terms.own
        if terms.by_chord is not None:
            elastic += terms.by_chord * chords[..., None]
        q = np.einsum("mpij,mpj->mpi", self._basic, elastic)
        return FrameSolution(u.reshape(-1, 6), q, strains, chords)

    def _resisted(self, solution: FrameSolution, terms: Flexibility) -> Floats:
        """The nodal forces that hold the members and the springs in this position."""
        system = self.system
        leaning = self._chord_stiffness() * solution.chords
        if terms.by_chord is not None:
            leaning += (terms.by_chord * solution.q).sum(axis=-1)
        if terms.own_chord is not None:
            leaning += terms.own_chord
        members = system.gathering @ np.hstack([solution.q.reshape(-1, 6), leaning]).ravel()
        springs = (system.springs @ solution.displacements[..., None]).ravel()
        return members + self.setting.rest * springs

    def _chord_stiffness(self) -> Floats:
        stiffness = -(self.setting.P * self.system.members.length)[:, None]
        return stiffness if self._terms.chord is None else stiffness - self._terms.chord

    def _unloaded(self) -> Flexibility:
        return self._terms._replace(own=0 * self._terms.own, own_chord=None)

    def _flexibility(self, loads: SpanLoads) -> Flexibility:
        setting = self.setting
        return self.system.members.flexibility(
            self.P, setting.bending, setting.rest, loads, setting.varying
        )


def _inverse(matrices: Floats) -> Floats:
    """Of symmetric 3 × 3 matrices, by cofactors: several times quicker than LAPACK on each."""
    (a, b, c), (_, d, e), (_, _, f) = np.moveaxis(matrices, (2, 3), (0, 1))
    top = [d * f - e * e, c * e - b * f, b * e - c * d]
    middle = b * c - a * e
    cofactors = np.array([top, [top[1], a * f - c * c, middle], [top[2], middle, a * d - b * b]])
    return np.moveaxis(cofactors / (a * top[0] + b * top[1] + c * top[2]), (0, 1), (2, 3))
