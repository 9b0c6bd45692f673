"""Section cuts and interface forces, from the elements' own nodal forces."""

from dataclasses import replace
from typing import Any

import numpy as np

from bracing.analysis.chevron.mesh import LoadedMesh
from bracing.analysis.chevron.size import averaging_length
from bracing.checks.chevron import welds
from bracing.results.chevron import Interface
from bracing.results.records import Stations
from bracing.structure.chevron.forces import Resultant
from bracing.structure.chevron.geometry import Plate
from fem.arrays import UX, UY, Floats
from meshing.shell.gusseted import Attached

_ABOUT_X = 3
_ABOUT_Z = 5
_MEANINGFUL = 0.1  # of the interface's peak; a smaller average gives no ratio
_WINDOWS = 97


class Cuts:
    """`forces` are (element, corner, freedom), with the nodes at `points`, under `load`."""

    def __init__(self, loaded: LoadedMesh, points: Floats, forces: Floats, load: float) -> None:
        self.mesh = loaded.mesh
        self.joint = loaded.case.joint
        self.load = load
        self._points = points
        self._forces = forces
        self._applied = load * loaded.loads.reshape(-1, 6)
        self._largest = load * max(map(abs, loaded.case.force.values()))

    def summary(self) -> dict[str, Any]:
        """The fields of a `ChevronResult` that come from the cuts."""
        along = self.beam()
        ring = int(np.abs(along.shear).argmax())
        rings = {ring, *range(1, len(along.x), 4)} - {0}
        cuts = {ring: self._across(ring) for ring in rings}
        pairs = list(zip(self.joint.plates, self.mesh.gussets, strict=True))
        errors = [error for _, error in cuts.values()] + [self._unbalanced(g) for _, g in pairs]
        whole = cuts[ring][0] if ring else 0.0
        return {
            "stations": along,
            "max_shear": abs(along.shear[ring]),
            "max_moment": max(map(abs, along.moment)),
            "interfaces": tuple(self.interface(*pair) for pair in pairs),
            "gusset_share": 1 - along.shear[ring] / whole
            if abs(whole) > 1e-3 * self._largest
            else 0.0,
            "imbalance": float(max(errors)),
            "reported_at": self.load,
        }

    def beam(self) -> Stations:
        """The beam's own forces at the middle of each bay, without the gussets'."""
        grid = self.mesh.grid
        gussets = self.mesh.gussets
        plates = np.flatnonzero(np.ptp(grid.ring[grid.quads], axis=1) > 0)
        elements = np.concatenate([plates, *(gusset.strip for gusset in gussets)])
        bay = np.concatenate([grid.bay[plates], *(gusset.rings[:-1] for gusset in gussets)])
        rise = grid.rise_of("centroid")[:, None]
        axis = (1 - rise) * self._points[grid.web[:, 0]] + rise * self._points[grid.web[:, -1]]
        sense = np.array([1, -1, -1, 1]) / 2
        rings = bay[:, None] + [0, 1, 1, 0]
        forces = self._forces[elements]
        turning = _turning(self._points[self.mesh.quads[elements]] - axis[rings], forces)
        totals = (
            np.bincount(bay, part @ sense) for part in (forces[..., UX], forces[..., UY], -turning)
        )
        return Stations(*(tuple(values.tolist()) for values in (grid.ends.mean(axis=1), *totals)))

    def interface(self, plate: Plate, gusset: Attached) -> Interface:
        """At the flange's face, as means over the averaging length."""
        forces = self._on_flange(gusset)
        x = self.mesh.coordinates[gusset.edge, 0]
        length = averaging_length(self.joint, plate)
        entry = plate.entry
        borders = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])

        def means(freedom: int, starts: Floats, over: float = length) -> Floats:
            total = np.append(0, np.cumsum(forces[:, freedom]))
            return (
                np.interp(starts + over, borders, total) - np.interp(starts, borders, total)
            ) / over

        starts = np.linspace(x[0], x[-1] - length, _WINDOWS)
        lever = entry.thickness + 2 / 3 * (entry.weld or 0.0)  # between the two fillets
        normal = plate.sense * means(UY, starts)
        prying = 2 * abs(means(_ABOUT_X, starts)) / lever
        ratios = []
        half = (x[-1] - x[0]) / 2
        for start in (x[0], x[0] + half):
            mean = means(UY, np.array([start]), half).item()
            own = means(UY, np.linspace(start, start + half - length, _WINDOWS))
            meaningful = abs(mean) > _MEANINGFUL * abs(normal).max()
            ratios.append(float((own / mean).max()) if meaningful else None)
        center = self._points[gusset.edge][abs(x - plate.middle).argmin()]
        H, V = forces[:, :2].sum(axis=0).tolist()
        whole = Resultant(H, V, float(_turning(self._points[gusset.edge] - center, forces).sum()))
        along = (starts + length / 2, normal, means(UX, starts), prying)
        found = welds.interface(self.joint, plate, whole, *along)
        return replace(found, stress_ratios=tuple(ratios), averaging_length=length)

    def _on_flange(self, gusset: Attached) -> Floats:
        return -self._summed(gusset.elements)[gusset.edge]

    def _summed(self, elements: Any) -> Floats:
        found = np.zeros_like(self._applied)
        np.add.at(found, self.mesh.quads[elements], self._forces[elements])
        return found

    def _unbalanced(self, gusset: Attached) -> float:
        """The interface's forces beside the braces' own."""
        center = self._points[gusset.edge].mean(axis=0)
        passed = self._resultant(gusset.edge, self._on_flange(gusset), center)
        given = self._resultant(gusset.nodes, self._applied[gusset.nodes], center)
        return float(abs(passed - given).max())

    def _across(self, ring: int) -> tuple[float, float]:
        """The shear on a cut through beam and gussets, and that cut's difference from statics."""
        mesh = self.mesh
        grid = self.mesh.grid
        right = mesh.coordinates[mesh.quads, 0].mean(axis=1) > grid.x[ring] + 1e-9 * grid.x[-1]
        left = np.unique(mesh.quads[~right])
        forces = self._summed(right)[left]
        last, center = (self._points[grid.web[r]].mean(axis=0) for r in (-1, ring))
        # The left support's reaction, from moments about the right one.
        every = np.arange(len(self._points))
        H, _, about = self._resultant(every, self._applied, last) * self._scales
        reaction = np.zeros((1, 6))
        rise = grid.rise_of("centroid")[0]
        first = (1 - rise) * self._points[grid.web[0, 0]] + rise * self._points[grid.web[0, -1]]
        arm = first - last
        reaction[0, :2] = -H, -(about + arm[1] * H) / arm[0]
        given = self._resultant(left, self._applied[left], center)
        given += np.append(reaction[0, :2], _turning(first - center, reaction)) / self._scales
        error = abs(self._resultant(left, forces, center) - given).max()
        return float(forces[:, UY].sum()), float(error)

    @property
    def _scales(self) -> Floats:
        return self._largest * np.array([1, 1, self.joint.depth])

    def _resultant(self, nodes: Any, forces: Floats, center: Floats) -> Floats:
        """H, V and M, as shares of the largest brace force and of that times the beam's depth."""
        turning = _turning(self._points[nodes] - center, forces).sum()
        return np.append(forces[:, :2].sum(axis=0), turning) / self._scales


def _turning(arms: Floats, forces: Floats) -> Floats:
    return arms[..., UX] * forces[..., UY] - arms[..., UY] * forces[..., UX] + forces[..., _ABOUT_Z]
