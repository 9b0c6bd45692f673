"""A member's shell mesh as OpenSeesPy ASDShellQ4 elements with five layers of J2 steel.

An element there has one section, so it takes the mean of its residual stresses. OpenSees has no
general linear constraint, so ours become stiff springs. The steel does not harden.
"""

import os
import time
from dataclasses import replace
from importlib import import_module
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from bracing.analysis.shells.mesh import ShellMesh
from fem.arrays import Floats
from fem.shell.model import ShellModel
from fem.shell.plane_stress import FY, PLATEAU, POISSON, E
from meshing.export import deck
from validation.peers.calculix import Limit

_PENALTY = 1e3  # times E·t


class Stepping(NamedTuple):
    """Load control, in shares of the expected limit. A step that fails is halved, to `least`."""

    marks: tuple[float, ...] = (0.5, 0.8, 0.9)
    step: float = 0.04
    least: float = 0.004
    tolerance: float = 1e-2  # on the work of a correction, over that of the step's first
    iterations: int = 8
    algorithm: str = "KrylovNewton"
    system: str = "Mumps"
    numberer: str = "Plain"


class Peer:
    """Builds the model. OpenSees holds one at a time, so a new `Peer` ends the last."""

    def __init__(self, mesh: ShellMesh, coordinates: Floats) -> None:
        self._start = time.perf_counter()
        self._iterations = 0
        self._reached = Limit(0.0, 0, 0.0)
        self._mesh = mesh
        self._tags = count(1)
        residual = np.repeat(mesh.shells.residual.mean(axis=1, keepdims=True), 4, axis=1)
        self._shells = replace(mesh.shells, residual=residual)
        self._ops: Any = import_module("openseespy.opensees")
        self._ops.wipe()
        self._ops.logFile(os.devnull, "-noEcho")  # it warns of every spring that has a length
        self._ops.model("basic", "-ndm", 3, "-ndf", 6)
        for node, place in enumerate(coordinates.tolist(), 1):
            self._ops.node(node, *place)
        self._elements(coordinates)
        self._springs(self._tie_stiffness())
        locked_in = ShellModel(mesh.structure, self._shells, coordinates, mesh.loads).locked_in
        self._pattern("Constant", locked_in)
        self._pattern("Linear", mesh.loads)

    def limit_load(self, expected: float, stepping: Stepping) -> Limit:
        """The highest load at which equilibrium is found."""
        ops = self._ops
        step = stepping.step
        ops.constraints("Plain")
        ops.numberer(stepping.numberer)
        ops.system(stepping.system)
        ops.test("RelativeEnergyIncr", stepping.tolerance, stepping.iterations)
        ops.algorithm(stepping.algorithm)
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")
        for mark in stepping.marks:
            if not self._advance(mark * expected - ops.getTime()):
                raise RuntimeError(f"OpenSees failed on its way to {mark * expected:.5g}")
        while step >= stepping.least:
            if ops.getTime() > 1.5 * expected:
                raise RuntimeError("OpenSees found no limit")
            if not self._advance(step * expected) or step < stepping.step:
                step /= 2
        return self._reached

    def _advance(self, step: float) -> bool:
        self._ops.integrator("LoadControl", step)
        failed = self._ops.analyze(1)
        self._iterations += self._ops.testIter()
        if not failed:
            seconds = time.perf_counter() - self._start
            self._reached = Limit(self._ops.getTime(), self._iterations, seconds)
        return not failed

    def _elements(self, coordinates: Floats) -> None:
        shells = self._shells
        kinds = np.column_stack([shells.steel, shells.thickness, shells.residual[:, 0]])
        for row, elements in deck.alike(kinds):
            section = self._section(row[:-2], *row[-2:].tolist())
            for nodes in shells.nodes[elements]:
                along = coordinates[nodes[1:3]].sum(axis=0) - coordinates[nodes[::3]].sum(axis=0)
                options = ("-corotational", "-local", *along.tolist())
                tags = (next(self._tags), *(nodes + 1).tolist(), section)
                self._ops.element("ASDShellQ4", *tags, *options)

    def _section(self, steel: Floats, thickness: float, residual: float) -> int:
        ops = self._ops
        (solid, strained, layer, section) = (next(self._tags) for _ in range(4))
        modulus, nu, Fy = steel[[E, POISSON, FY]].tolist()
        K = modulus / (3 - 6 * nu)
        G = modulus / (2 + 2 * nu)
        strain = residual / modulus
        ops.nDMaterial("J2Plasticity", solid, K, G, Fy, Fy, 0.0, PLATEAU * modulus)
        ops.nDMaterial(
            "InitStrain", strained, solid, strain, -nu * strain, -nu * strain, 0.0, 0.0, 0.0
        )
        ops.nDMaterial("PlateFiber", layer, strained)
        ops.section("PlateFiber", section, layer, thickness)
        return section

    def _tie_stiffness(self) -> sparse.csr_array:
        mesh = self._mesh
        structure = self._mesh.structure
        springs = deck.all_springs(structure, mesh.shells, mesh.grid.coordinates)
        slack = sparse.eye_array(structure.size, format="csr") - structure.basis
        slack = slack[deck.bound_freedoms(structure)]
        penalty = _PENALTY * (mesh.shells.steel[:, E] * mesh.shells.thickness).max()
        elastic = springs.rows.T @ sparse.diags_array(springs.stiffness) @ springs.rows
        return elastic + penalty * slack.T @ slack

    def _springs(self, matrix: sparse.csr_array) -> None:
        """Any symmetric matrix is a spring between each pair, and one from each to the ground."""
        ground = len(self._mesh.grid.coordinates) + 1
        self._ops.node(ground, 0.0, 0.0, 0.0)
        self._ops.fix(ground, *[1] * 6)
        size = np.sqrt(matrix.diagonal())
        sums = matrix.sum(axis=1)
        pairs = sparse.triu(matrix, 1)
        for i in np.flatnonzero(abs(sums) > 1e-12 * size**2).tolist():
            self._spring(ground, *deck.freedom(i), sums[i])
        for i, j, value in zip(pairs.row.tolist(), pairs.col.tolist(), pairs.data, strict=True):
            if abs(value) > 1e-12 * size[i] * size[j]:
                if i % 6 != j % 6:
                    raise ValueError("OpenSees has no spring that ties two directions together")
                self._spring(deck.freedom(i)[0], *deck.freedom(j), -value)

    def _spring(self, first: int, second: int, direction: int, stiffness: float) -> None:
        tag = next(self._tags)
        self._ops.uniaxialMaterial("Elastic", tag, float(stiffness))
        self._ops.element("zeroLength", tag, first, second, "-mat", tag, "-dir", direction)

    def _pattern(self, series: str, loads: Floats) -> None:
        tag = next(self._tags)
        nodal = loads.reshape(-1, 6)
        self._ops.timeSeries(series, tag)
        self._ops.pattern("Plain", tag, tag)
        for node in np.flatnonzero(nodal.any(axis=1)).tolist():
            self._ops.load(node + 1, *nodal[node].tolist())
