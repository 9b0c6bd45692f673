"""A frame of beam-columns with six freedoms at each node, under given axial forces."""

import copy
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from fem.arrays import Floats, Integers
from fem.errors import Unstable
from fem.frame.members import BeamColumns, SpanLoads
from fem.solvers.assembly import Assembler
from fem.solvers.constraints import Elimination
from fem.solvers.factorization import SamePattern, Solve

_NO_STIFFNESS = 1e-12  # of a movement's energy, over that of its freedoms taken one by one


@dataclass(frozen=True)
class FrameLoads:
    nodal: Floats
    spans: SpanLoads

    def __add__(self, other: Self) -> Self:
        return type(self)(self.nodal + other.nodal, self.spans + other.spans)

    def scaled(self, factor: float) -> Self:
        return type(self)(factor * self.nodal, self.spans.scaled(factor))


class Setting(NamedTuple):
    """By member: the compression, the factor on EI, and the share of EA. `rest` is on all else."""

    P: Floats
    bending: Floats
    taut: Floats
    rest: float


class Solution(NamedTuple):
    """`q` is (member, plane, force), and `strains` are the deformations that go with it."""

    displacements: Floats
    q: Floats
    strains: Floats


class FrameSystem:
    """`joints` is each basic force's spring: infinite, or zero if released.

    `bows` is 0 in a plane in which the member stays straight. `springs` is (node, 6, 6).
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
        basis = Elimination(holds, self.scale, 1.0, np.arange(holds.shape[0])).basis
        groups = {"members": self.freedoms, "nodes": np.arange(self.size).reshape(-1, 6)}
        self.assembler = Assembler(groups, basis)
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

    def nodal(self, loads: FrameLoads) -> Floats:
        """With what the members pass on as simple spans."""
        found = loads.nodal.copy()
        passed = (loads.spans.ends @ self.axes).reshape(-1, 3)
        for axis in range(3):
            found[:, axis] += np.bincount(self.nodes.ravel(), passed[:, axis], len(found))
        return found

    def linear(self, rest: float = 1.0) -> Setting:
        count = len(self.nodes)
        return Setting(np.zeros(count), np.full(count, rest), np.ones(count), rest)

    def free_movement(self, loads: FrameLoads) -> Floats | None:
        """A movement that nothing resists, if there is one, as (node, freedom)."""
        matrix = Tangent(self, self.linear(), loads.spans).matrix()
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
        return (self.basis @ vector / self.scale).reshape(-1, 6)


class Tangent:
    """The secant stiffness in one setting. It raises `Unstable` if a member buckles by itself."""

    def __init__(self, system: FrameSystem, setting: Setting, loads: SpanLoads) -> None:
        self.system = system
        self.setting = setting
        self.P = setting.P[:, None] * system.bows
        matrix, self._own, above = self._flexibility(loads)
        matrix[..., range(3), range(3)] += system.give / setting.rest
        joined = system.joined[..., None] & system.joined[..., None, :]
        matrix = np.where(joined, matrix, np.eye(3))
        if (high := above > 0).any():  # Wittrick and Williams: the held ends must make up for it
            scale = 1 / np.sqrt(abs(np.einsum("mii->mi", matrix[high])))
            scaled = matrix[high] * scale[:, :, None] * scale[:, None]
            if ((np.linalg.eigvalsh(scaled) < 0).sum(axis=1) != above[high]).any():
                raise Unstable("a member buckles between its ends")
        self._basic = _inverse(matrix) * joined
        self._basic[:, 0, 2, 2] *= setting.taut
        self._solve: Solve | None = None

    def matrix(self) -> sparse.csc_array:
        system = self.system
        rows = self.system.rows
        basic = (self._basic @ rows[:, :6].reshape(-1, 2, 3, 12)).reshape(-1, 6, 12)
        leaning = -(self.setting.P * system.members.length)[:, None, None] * rows[:, 6:]
        members = rows.swapaxes(1, 2) @ np.concatenate([basic, leaning], axis=1)
        return system.assembler.matrix(members=members, nodes=self.setting.rest * system.springs)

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
        return self._from(still, 0 * self._own, still, lean, self.factorized()).displacements

    def solve(self, loads: FrameLoads) -> Solution:
        spans = loads.spans
        own = (
            self._flexibility(spans)[1]
            if spans.ends.any() or spans.on_ends.any()
            else spans.on_ends
        )
        still = np.zeros(self.system.size)
        return self._from(still, own, self.system.nodal(loads), None, self.factorized())

    def improved(
        self, start: Floats, nodal: Floats, lean: Floats | None, slack: Floats, solve: Solve
    ) -> Solution:
        """One correction of `start` under this tangent's own loads, by any nearby factors.

        `lean` is the nodes' initial offsets, and `slack` a shortening that takes no force.
        """
        own = self._own.copy()
        own[:, 0, 2] += slack
        return self._from(start.ravel(), own, nodal, lean, solve)

    def reactions(self, solution: Solution, nodal: Floats) -> Floats:
        """What the rigid holds apply to the frame, as (node, freedom). It has no lean."""
        system = self.system
        u = solution.displacements
        chords = (system.straining @ u.ravel()).reshape(-1, 8)[:, 6:]
        leaning = -(self.setting.P * system.members.length)[:, None] * chords
        inner = system.gathering @ np.hstack([solution.q.reshape(-1, 6), leaning]).ravel()
        sprung = self.setting.rest * (system.springs @ u[..., None])[..., 0]
        return inner.reshape(-1, 6) + sprung - nodal

    def _from(
        self, u: Floats, own: Floats, nodal: Floats, lean: Floats | None, solve: Solve
    ) -> Solution:
        system = self.system
        strains, q = self._strained(u, own)
        chords = strains[:, 6:]
        if lean is not None:
            chords = chords + (system.straining @ lean.ravel()).reshape(-1, 8)[:, 6:]
        leaning = -(self.setting.P * system.members.length)[:, None] * chords
        left = nodal.ravel() - system.gathering @ np.hstack([q.reshape(-1, 6), leaning]).ravel()
        left -= self.setting.rest * (system.springs @ u.reshape(-1, 6, 1)).ravel()
        u = u + system.basis @ solve(system.reducing @ left)
        strains, q = self._strained(u, own)
        return Solution(u.reshape(-1, 6), q, strains[:, :6].reshape(-1, 2, 3))

    def _strained(self, u: Floats, own: Floats) -> tuple[Floats, Floats]:
        strains = (self.system.straining @ u).reshape(-1, 8)
        return strains, np.einsum(
            "mpij,mpj->mpi", self._basic, strains[:, :6].reshape(-1, 2, 3) - own
        )

    def _flexibility(self, loads: SpanLoads) -> tuple[Floats, Floats, Integers]:
        return self.system.members.flexibility(
            self.P, self.setting.bending, self.setting.rest, loads
        )


def _inverse(matrices: Floats) -> Floats:
    """Of symmetric 3 × 3 matrices, by cofactors: several times quicker than LAPACK on each."""
    (a, b, c), (_, d, e), (_, _, f) = np.moveaxis(matrices, (2, 3), (0, 1))
    top = [d * f - e * e, c * e - b * f, b * e - c * d]
    middle = b * c - a * e
    cofactors = np.array([top, [top[1], a * f - c * c, middle], [top[2], middle, a * d - b * b]])
    return np.moveaxis(cofactors / (a * top[0] + b * top[1] + c * top[2]), (0, 1), (2, 3))
