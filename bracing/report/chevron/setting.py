"""What stands still in a chevron's 3D view."""

import numpy as np
import pyvista as pv

from bracing.report.drawing import Drawing
from bracing.report.glyphs import arrow, glyphs
from bracing.report.stage import Setting
from bracing.report.style import BOTTOM, TOP
from bracing.results.chevron import ChevronResult
from bracing.structure.chevron.geometry import Connection


def joint_setting(result: ChevronResult) -> Setting:
    assert result.shell
    joint = Connection(result.model)
    shell = result.shell
    still = pv.PolyData.from_regular_faces(np.array(shell.points), shell.quads)
    solids = list(glyphs(Drawing(joint.structure, "default")))
    for name, color, sign in (("braces in tension", BOTTOM, 1), ("braces in compression", TOP, -1)):
        arrows = []
        for lap, force in zip(joint.laps, result.brace_forces, strict=True):
            if force * sign > 0:
                edge = lap.point(lap.plate.crossing(lap.point(0), lap.axis)[1])
                at = np.append(edge + np.array([0, joint.centroid]), 0)
                axis = np.append(lap.axis, 0)
                arrows.append(arrow(at, sign * axis, 0.7 * joint.depth, axis))
        solids += [(name, color, pv.merge(arrows, merge_points=False))] if arrows else []
    return Setting(
        still.extract_feature_edges(feature_edges=False, manifold_edges=False),
        solids,
        joint.span,
        joint.depth,
        (float(shell.points[:, 1].min()), float(shell.points[:, 1].max())),
        max(plate.entry.length for plate in joint.plates) / 2,
    )
