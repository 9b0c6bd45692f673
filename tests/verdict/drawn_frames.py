"""Random small frames with loads along their members, and their solution by OpenSeesPy."""

import importlib
import math
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
from drawn_members import pick
from helpers import E, G, unavailable
from verdict_models import SHAPES

FORMS = ["portal", "gable", "two-story", "space"]
# Elements in each of the peer's members. Its P-Delta element has no P-δ of its own, and with so
# many it is within 0.2% of a buckling load. Loads start, end and stand at its nodes.
PIECES = 24
# A spring of this stiffness, in kip/in or kip-in/rad, stands for a rigid joint in the peer.
RIGID = 1e10


def draw_frame(seed, open_sections=False):
    """Planar frames of W shapes; space frames of sections that do not warp, unless asked for."""
    rng = np.random.default_rng(seed)
    form = FORMS[seed % len(FORMS)]
    height = pick(rng, [144, 192, 240])
    width = pick(rng, [240, 360])
    if form != "space":
        column = pick(rng, ["W10x49", "W14x61"])
        beam = pick(rng, ["W18x50", "W21x44"])
    elif open_sections:
        column = "W10x49"
        beam = "W16x36"
    else:
        column = pick(rng, [{"pipe": [10, 0.375]}, {"A": 12, "Ix": 230, "Iy": 120, "J": 260}])
        beam = {"pipe": [12, 0.375]}
    keys = {"units": "kip-in", "steel": {"Fy": 50}, "planar": form != "space"}
    keys |= {"node": [], "member": [], "support": [], "load": []}
    plan = {"A": (0, 0), "B": (width, 0)}
    bays = ["AB"]
    if form == "space":
        plan |= {"C": (0, 216), "D": (width, 216)}
        bays += ["CD", "AC", "BD"]
    stories = 2 if form == "two-story" else 1
    base = pick(rng, ["pinned", "fixed", "spring"])

    for line, (x, z) in plan.items():
        for level in range(stories + 1):
            keys["node"].append({"name": f"{line}{level}", "x": x, "y": level * height, "z": z})
        support = {"node": f"{line}0", "type": "pinned" if base == "pinned" else "fixed"}
        if base == "spring":
            support["springs"] = {"major-rotation": 1e5, "vertical": 2000}
        keys["support"].append(support)
        for level in range(stories):
            name = add_member(keys, f"{line}{level}", f"{line}{level + 1}", column)
            load_column(rng, keys, name, height)

    if form == "gable":
        keys["node"].append({"name": "ridge", "x": width / 2, "y": height + 60, "z": 0})
        spans = [("A1", "ridge"), ("B1", "ridge")]
    else:
        spans = [
            (f"{a}{level + 1}", f"{b}{level + 1}") for a, b in bays for level in range(stories)
        ]
    joints = [
        {},
        {"springs": {"start": 3e5, "end": 6e5}},
        {"releases": {"end": ["major-rotation"]}},
    ]
    for number, (start, end) in enumerate(spans):
        joint = pick(rng, joints) if number == 0 or form != "gable" else {}
        name = add_member(keys, start, end, beam, **joint)
        load_beam(rng, keys, name, length(keys, keys["member"][-1]))

    keys["load"].append({"node": f"A{stories}", "right": rng.uniform(1, 3)})
    if form == "space":
        keys["load"].append({"node": "B1", "lateral": rng.uniform(1, 2)})
        keys["load"].append(along("C0-C1", "uniform", lateral=0.005))
    return keys


def add_member(keys, start, end, section, **more):
    name = f"{start}-{end}"
    keys["member"].append({"name": name, "from": start, "to": end, "section": section, **more})
    return name


def along(name, kind, **more):
    return {"type": kind, "member": name, "height": "centroid", **more}


def load_column(rng, keys, name, height):
    at = height * pick(rng, [6, 12, 16, 20]) / PIECES
    keys["load"].append(along(name, "point", at=at, down=rng.uniform(20, 60)))
    if rng.random() < 0.6:
        keys["load"].append(along(name, "uniform", down=rng.uniform(20, 60) / height))
    if rng.random() < 0.5:
        keys["load"].append(along(name, "uniform", right=rng.uniform(0.5, 2) / height))


def load_beam(rng, keys, name, span):
    start, end = pick(rng, [(0, 18), (4, 16), (2, 22)])
    extent = {"from": span * start / PIECES, "to": span * end / PIECES}
    keys["load"].append(along(name, "uniform", down=rng.uniform(0.01, 0.03), **extent))
    at = span * pick(rng, [8, 12, 15]) / PIECES
    keys["load"].append(along(name, "point", at=at, down=rng.uniform(1, 4), right=0.3))


def coordinates(keys, name):
    node = next(node for node in keys["node"] if node["name"] == name)
    return np.array([node["x"], node["y"], node["z"]], float)


def length(keys, member):
    return math.dist(coordinates(keys, member["from"]), coordinates(keys, member["to"]))


def properties(section):
    """A, J, Iy and Ix."""
    if isinstance(section, str):
        section = SHAPES[section]._asdict()
    if "pipe" in section:
        outside, wall = section["pipe"]
        inside = outside - 2 * wall
        inertia = math.pi * (outside**4 - inside**4) / 64
        return math.pi * (outside**2 - inside**2) / 4, 2 * inertia, inertia, inertia
    return tuple(float(section[key]) for key in ("A", "J", "Iy", "Ix"))


def member_axes(chord):
    """Rows: along the member, toward its top flange, and sideways."""
    axis = chord / np.linalg.norm(chord)
    top = np.array([0, 1, 0]) - axis[1] * axis
    if np.allclose(top, 0):
        top = np.array([-1.0, 0, 0])
    top /= np.linalg.norm(top)
    return np.array([axis, top, np.cross(axis, top)])


def force(load):
    return np.array([load.get("right", 0), -load.get("down", 0), load.get("lateral", 0)], float)


class Solution(NamedTuple):
    """Six reactions and six movements by node; the largest major and minor moments by member."""

    reactions: dict
    displacements: dict
    moments: dict


class Peer:
    """A drawn frame in OpenSeesPy."""

    def __init__(self, keys, second_order):
        try:
            self.ops = importlib.import_module("openseespy.opensees")
        except (ImportError, RuntimeError):  # the second, where a system library is missing
            unavailable("OpenSeesPy is not installed")
        self.keys = keys
        self.transformation = "PDelta" if second_order else "Linear"
        self.tags = count(1)

    def solve(self):
        ops = self.ops
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        self.nodes = {
            node["name"]: self.add_node(coordinates(self.keys, node["name"]))
            for node in self.keys["node"]
        }
        grounds = {entry["node"]: self.add_support(entry) for entry in self.keys["support"]}
        elements = {entry["name"]: self.add_member(entry) for entry in self.keys["member"]}
        for load in self.keys["load"]:
            if "node" in load:
                ops.load(self.nodes[load["node"]], *force(load), 0.0, 0.0, 0.0)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.test("NormDispIncr", 1e-6, 100)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        assert ops.analyze(1) == 0, "OpenSees did not converge"
        ops.reactions()
        solution = Solution(
            {name: ops.nodeReaction(tag) for name, tag in grounds.items()},
            {name: ops.nodeDisp(tag) for name, tag in self.nodes.items()},
            {name: self.largest_moments(tags) for name, tags in elements.items()},
        )
        ops.wipe()
        return solution

    def largest_moments(self, elements):
        forces = np.array([self.ops.eleResponse(tag, "localForce") for tag in elements])
        return abs(forces.reshape(-1, 6)).max(axis=0)[[5, 4]]

    def add_node(self, place, ground=False):
        tag = next(self.tags)
        self.ops.node(tag, *place)
        if ground:
            self.ops.fix(tag, 1, 1, 1, 1, 1, 1)
        elif self.keys["planar"]:
            self.ops.fix(tag, 0, 0, 1, 1, 1, 0)
        return tag

    def add_springs(self, first, second, stiffnesses, axes):
        """Along and then about the three axes."""
        directions = [i + 1 for i, stiffness in enumerate(stiffnesses) if stiffness]
        materials = [next(self.tags) for _ in directions]
        for material, direction in zip(materials, directions, strict=True):
            self.ops.uniaxialMaterial("Elastic", material, float(stiffnesses[direction - 1]))
        options = ["-mat", *materials, "-dir", *directions, "-orient", *axes[0], *axes[1]]
        self.ops.element("zeroLength", next(self.tags), first, second, *options)

    def add_support(self, support):
        """Under a column, twist is about Y, minor rotation about X and major rotation about Z."""
        bending = RIGID if support["type"] == "fixed" else 0
        springs = support.get("springs", {})
        translations = [RIGID, springs.get("vertical", RIGID), RIGID]
        rotations = [bending, RIGID, springs.get("major-rotation", bending)]
        ground = self.add_node(coordinates(self.keys, support["node"]), ground=True)
        self.add_springs(ground, self.nodes[support["node"]], translations + rotations, np.eye(3))
        return ground

    def end_node(self, member, end, axes):
        """The joint itself, or a node tied to it through the member's spring or release."""
        name = member["from" if end == "start" else "to"]
        stiffness = member.get("springs", {}).get(end)
        if end in member.get("releases", {}):
            stiffness = 0
        if stiffness is None:
            return self.nodes[name]
        node = self.add_node(coordinates(self.keys, name))
        self.add_springs(self.nodes[name], node, [RIGID] * 5 + [stiffness], axes)
        return node

    def add_member(self, member):
        ops = self.ops
        start = coordinates(self.keys, member["from"])
        end = coordinates(self.keys, member["to"])
        axes = member_axes(end - start)
        nodes = [self.end_node(member, "start", axes)]
        nodes += [self.add_node(place) for place in np.linspace(start, end, PIECES + 1)[1:-1]]
        nodes.append(self.end_node(member, "end", axes))
        transformation = next(self.tags)
        ops.geomTransf(self.transformation, transformation, *axes[2])
        A, J, Iy, Ix = properties(member["section"])
        elements = [next(self.tags) for _ in range(PIECES)]
        for tag, pair in zip(elements, pairwise(nodes), strict=True):
            ops.element("elasticBeamColumn", tag, *pair, A, float(E), G, J, Iy, Ix, transformation)

        step = length(self.keys, member) / PIECES
        for load in self.keys["load"]:
            if load.get("member") != member["name"]:
                continue
            if load["type"] == "point":
                ops.load(nodes[round(load["at"] / step)], *force(load), 0.0, 0.0, 0.0)
            else:
                first = round(load.get("from", 0) / step)
                last = round(load.get("to", PIECES * step) / step)
                axial, major, minor = axes @ force(load)
                ops.eleLoad("-ele", *elements[first:last], "-type", "-beamUniform", major, minor)
                # Its P-Delta term leaves out an element's own axial load, so that goes on nodes.
                for node in (*nodes[first:last], *nodes[first + 1 : last + 1]):
                    ops.load(node, *(axial * step / 2 * axes[0]), 0.0, 0.0, 0.0)
        return elements
