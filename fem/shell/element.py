"""All the shells' energy, forces and tangent, added straight into the global arrays."""

import weakref
from typing import NamedTuple

import numpy as np

from fem.arrays import Floats, Integers
from fem.compiled import clear, kernel, side_by_side, threads
from fem.shell.bowing import bow, unbow
from fem.shell.geometry import MEASURES, Geometry
from fem.shell.kinematics import Frame, Moved, add_geometric, frame_work, measure, place
from fem.shell.section import Material, SectionWork, respond_on_measures, section_work, virgin
from fem.shell.turning import add_turning_stiffness, turn
from fem.solvers.frontal.plan import Plan
from fem.tiles import add_block, set_product


class Response(NamedTuple):
    """By element, by node, and by block of the plan."""

    energy: Floats
    forces: Floats
    products: Floats
    blocks: Floats


class Elements:
    """Threads take runs of elements. Those that touch an earlier run's nodes come afterward."""

    def __init__(self, nodes: Integers, plan: Plan) -> None:
        self._plan = plan
        self._spare: list[Floats] = []
        self._slots = plan.blocks(nodes[:, :, None], nodes[:, None, :])
        self._diagonal_blocks = plan.fronts.row_start[plan.rank]
        order = np.argsort(plan.rank[nodes].min(axis=1), kind="stable")
        taken = np.zeros(plan.nodes, bool)
        self._runs = []
        later = []
        for run in np.array_split(order, threads()):
            shared = taken[nodes[run]].any(axis=1)
            self._runs.append(np.sort(run[~shared]))
            later.append(run[shared])
            taken[nodes[run[~shared]]] = True
        self._later = np.concatenate(later)

    def respond(
        self, shape: Geometry, displacements: Floats, old: Material, linear: bool = False
    ) -> tuple[Response, Material]:
        """With `linear` the strains are first-order, and the blocks are the geometric stiffness."""
        count = self._plan.nodes
        nodal = displacements.reshape(-1, 6)
        moved = Moved(0 * nodal if linear else nodal, *np.empty((2, count, 3, 3)))
        turn(*moved)
        response = Response(
            np.zeros(len(shape.nodes)),
            np.zeros((count, 6)),
            np.zeros((count, 3, 3)),
            self._cleared_blocks(),
        )
        new = virgin(len(shape.nodes))
        common = (self._slots, shape, moved, nodal if linear else nodal[:0], old, new, response)
        for runs in (self._runs, [self._later]):
            tasks = [
                (run, *common, frame_work(), section_work(), np.empty((2, 24, 24))) for run in runs
            ]
            side_by_side(_respond, tasks)
        add_turning_stiffness(
            moved.displacements, response.products, self._diagonal_blocks, response.blocks
        )
        return response, new

    def _cleared_blocks(self) -> Floats:
        """In the memory of a matrix that is no longer used, since fresh memory is slow to touch."""
        store = self._spare.pop() if self._spare else np.empty(36 * len(self._plan.rows))
        side_by_side(clear, [(part,) for part in np.array_split(store, threads())])
        blocks = np.frombuffer(store.data)  # every view of this one keeps it alive
        weakref.finalize(blocks, self._spare.append, store)
        return blocks.reshape(-1, 6, 6)


def corner_forces(shape: Geometry, displacements: Floats, old: Material, linear: bool) -> Floats:
    """Each element's own nodal forces, as (element, corner, freedom)."""
    elements = len(shape.nodes)
    nodal = displacements.reshape(-1, 6)[shape.nodes.ravel()]
    count = 4 * elements
    apart = shape._replace(nodes=np.arange(count, dtype=np.int64).reshape(-1, 4))
    moved = Moved(0 * nodal if linear else nodal, *np.empty((2, count, 3, 3)))
    turn(*moved)
    sizes = (elements, (count, 6), (count, 3, 3), (0, 6, 6))
    response = Response(*(np.zeros(size) for size in sizes))
    slots = np.full((elements, 4, 4), -1)
    common = (slots, apart, moved, nodal if linear else nodal[:0], old, virgin(elements), response)
    _respond(np.arange(elements), *common, frame_work(), section_work(), np.empty((2, 24, 24)))
    return response.forces.reshape(-1, 4, 6)


@kernel
def _respond(
    elements: Integers,
    slots: Integers,
    shape: Geometry,
    moved: Moved,
    linear: Floats,
    old: Material,
    new: Material,
    found: Response,
    frame: Frame,
    section: SectionWork,
    spare: Floats,
) -> None:
    rates = frame.rates
    local = section.stiffness
    stiffened = spare[0]
    matrix = spare[1]
    for e in elements:
        nodes = shape.nodes[e]
        place(shape, e, moved, frame)
        measure(shape, e, frame)
        if len(linear):
            for k in range(MEASURES):
                frame.measures[k] = 0.0
                for i in range(24):
                    frame.measures[k] += rates[k, i] * linear[nodes[i // 6], i % 6]
        else:
            bow(shape.spread[e], frame.measures, section.bowing)
        found.energy[e] = respond_on_measures(shape, e, frame.measures, old, new, section)
        if len(linear):
            for k in range(MEASURES):
                for i in range(MEASURES):
                    local[k, i] = 0.0
        unbow(shape.spread[e], section.bowing, section.forces, section.stiffness)
        for k in range(MEASURES):  # as one more column, the forces go through the same product
            local[k, MEASURES] = section.forces[k]
        for column in range(0, 24, 8):
            for row in range(0, 24, 6):
                at = 24 * row + column
                set_product(stiffened, at, 24, local, row, 24, rates, column, 24, MEASURES)
        for column in range(0, 24, 8):
            for row in range(0, 24, 6):
                at = 24 * row + column
                set_product(matrix, at, 24, rates, row, 24, stiffened, column, 24, MEASURES)
        add_geometric(shape, e, frame, section.forces, matrix, found.products)
        for i in range(4):
            for j in range(6):
                found.forces[nodes[i], j] += stiffened[MEASURES, 6 * i + j]
            for j in range(4):
                if slots[e, i, j] >= 0:
                    add_block(found.blocks, 36 * slots[e, i, j], 6, matrix, 144 * i + 6 * j, 24)
