"""Random member files, and the same members typed as frames."""

import math
from itertools import pairwise

import numpy as np

TRANSLATIONS = ("axial", "vertical", "lateral")
HEIGHTS = ["top", "bottom", "top-face", "bottom-face", "shear-center", "centroid", 3.0, -2.0]
LAYOUTS = ["simple", "continuous", "overhanging", "cantilever"]
SECTIONS = ["rolled", "welded", "tapered"]
BRACES = [
    "point",
    "panel",
    "torsional",
    "continuous-lateral",
    "continuous-shear",
    "continuous-torsional",
    None,
]
EXTRA_LOADS = ["lateral", "end-moments", "compression", "torque", "tension"]
# These put the load ratios on both sides of 1.
LOAD_SIZES = {"simple": 2, "continuous": 6, "overhanging": 4, "cantilever": 3}
# Everything stands on a grid of this many steps, so that no two things nearly coincide.
STEPS = 24


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def draw_member(seed):
    """The kinds come in turn, so that a few seeds reach them all. The rest is random."""
    rng = np.random.default_rng(seed)
    step = pick(rng, [10, 12, 15])
    layout = LAYOUTS[seed % len(LAYOUTS)]
    if layout == "cantilever":
        step /= 2
    size = rng.uniform(0.6, 1.4) * LOAD_SIZES[layout]
    keys = {
        "units": "kip-in",
        "steel": {"Fy": 50},
        "design": {"basis": pick(rng, ["LRFD", "ASD"])},
        "member": [draw_section(rng, SECTIONS[seed % len(SECTIONS)]) | {"length": STEPS * step}],
        "support": draw_supports(rng, layout, step),
        "brace": draw_braces(rng, BRACES[seed % len(BRACES)], step),
        "load": draw_loads(rng, EXTRA_LOADS[seed % len(EXTRA_LOADS)], step, size),
        "stiffener": [],
    }
    if rng.random() < 0.5:
        keys["stiffener"].append({"at": [4 * step, 8 * step], "width": 3, "thickness": 0.375})
    return keys


def draw_section(rng, kind):
    if kind == "rolled":
        return {"section": pick(rng, ["W16x36", "W18x50", "W21x44", "W14x61"])}
    if kind == "welded":
        flanges = [[9, 0.625], [7, 0.5]]
        top = rng.integers(2)
        plates = {"top_flange": flanges[top], "bottom_flange": flanges[1 - top]}
        return {"section": plates | {"web": [20, 0.25]}}
    start, end = pick(rng, [(24, 14), (14, 22)])
    return {
        "section": {"flanges": [8, 0.5], "web": [start, 0.25]},
        "section_end": {"flanges": [8, 0.5], "web": [end, 0.25]},
    }


def draw_supports(rng, layout, step):
    if layout == "cantilever":
        root = {"at": 0, "type": "fixed"}
        if rng.random() < 0.5:
            root["springs"] = {"major-rotation": 2e6, "minor-rotation": 5e4}
        return [root]
    rollers = {"simple": [STEPS], "continuous": [14, STEPS], "overhanging": [19]}[layout]
    supports = [{"at": 0, "type": "pinned"}]
    supports += [{"at": i * step, "type": "roller"} for i in rollers]
    for support in supports:
        if rng.random() < 0.5:
            support["height"] = pick(rng, ["bottom", "bottom-face", "top"])
        if rng.random() < 0.5:
            springs = [{"vertical": 200}, {"lateral": 50}, {"twist": 4e3}, {"major-rotation": 5e4}]
            support["springs"] = pick(rng, springs)
    return supports


def draw_braces(rng, kind, step):
    """A brace of this kind between steps 4 and 12, and at times a point brace at step 17."""
    stiffness = {
        "point": 10,
        "panel": 5,
        "torsional": 2000,
        "continuous-lateral": 0.1,
        "continuous-shear": 100,
        "continuous-torsional": 20,
    }
    braces = []
    if kind:
        brace = {"type": kind, "stiffness": stiffness[kind] * pick(rng, [0.2, 1, 10])}
        if kind.startswith("continuous"):
            brace |= {"from": 4 * step, "to": 12 * step}
        else:
            brace["at"] = [4 * step, 8 * step, 12 * step]
        if kind.endswith("torsional"):
            brace["attached"] = pick(rng, ["both-flanges", "top", "bottom"])
        else:
            brace["height"] = pick(rng, ["top", *HEIGHTS])
        braces.append(brace)
    if rng.random() < 0.5:
        brace = {"type": "point", "at": [17 * step], "height": pick(rng, ["top", "bottom"])}
        braces.append(brace | {"stiffness": pick(rng, [3, 30, "rigid"]), "strength": 2})
    return braces


def draw_loads(rng, extra, step, size):

    def point(**forces):
        at = pick(rng, [3, 6, 8, 10, 17, 21]) * step
        return {"type": "point", "at": [at], "height": pick(rng, HEIGHTS), **forces}

    start, end = pick(rng, [(0, STEPS), (2, 13), (7, STEPS)])
    uniform = {"type": "uniform", "from": start * step, "to": end * step}
    uniform["down"] = pick(rng, [[0.04 * size, 0.04 * size], [0.01 * size, 0.07 * size]])
    uniform["height"] = pick(rng, HEIGHTS)
    extras = {
        "lateral": point(lateral=0.3 * size),
        "torque": point(torque=4 * size, down=size),
        "end-moments": {"type": "end-moments", "left": -400 * size, "right": 150 * size},
        "compression": {"type": "axial", "compression": 25 * size},
        "tension": {"type": "axial", "tension": 40 * size},
    }
    loads = [point(down=6 * size), uniform, extras.pop(extra)]
    if extra in ("lateral", "torque", "end-moments") and rng.random() < 0.4:
        loads.append(extras["compression"])
    if rng.random() < 0.5:
        loads.append({"type": "self-weight"})
    return loads


def draw_cuts(seed, keys):
    """Places for interior nodes. None is inside a panel or a run, which would become two."""
    rng = np.random.default_rng([seed, 1])
    steps = [2, 3, 12, 15, 17, 21]
    if all(brace["type"] in ("point", "torsional") for brace in keys["brace"]):
        steps += [6, 8, 10]
    step = keys["member"][0]["length"] / STEPS
    return [float(i * step) for i in rng.choice(steps, 3, replace=False)]


class Piece:
    """The part of a member file between two positions, as a member of a frame."""

    def __init__(self, number, start, end, backward):
        self.name = f"piece {number}"
        self.nodes = [f"N{number}", f"N{number + 1}"]
        self.start = start
        self.end = end
        self.backward = backward

    def ordered(self, pair):
        """Two things along the member file, in the order in which this piece is drawn."""
        return list(reversed(pair)) if self.backward else list(pair)

    def local(self, position):
        return self.end - position if self.backward else position - self.start

    def position(self, local):
        return self.end - local if self.backward else self.start + local

    def overlap(self, entry):
        """The part of an entry's `from` and `to` that is on this piece, or None."""
        start = max(self.start, entry["from"])
        end = min(self.end, entry["to"])
        return (start, end) if end > start else None

    def run(self, overlap):
        start, end = sorted(self.local(position) for position in overlap)
        return {"member": self.name, "from": start, "to": end}


class AsFrame:
    """A member file as a frame, with nodes at its ends, its supports and the `cuts`.

    The columns of `turn` are the directions in space of the member file's X, Y and Z.
    """

    def __init__(self, keys, cuts=(), backward=(), turn=None):
        self.source = keys
        self.turn = np.eye(3) if turn is None else np.array(turn, float)
        self.length = keys["member"][0]["length"]
        self.positions = sorted({0, self.length, *cuts, *(s["at"] for s in keys["support"])})
        self.pieces = [
            Piece(number, start, end, number in backward)
            for number, (start, end) in enumerate(pairwise(self.positions))
        ]
        self.keys = keys | {
            "node": [self.node(number) for number in range(len(self.positions))],
            "member": [self.member(piece) for piece in self.pieces],
            "support": [self.support(entry) for entry in keys["support"]],
            "brace": [new for entry in keys["brace"] for new in self.brace(entry)],
            "stiffener": [new for entry in keys["stiffener"] for new in self.at_points(entry)],
            "load": [new for entry in keys["load"] for new in self.load(entry)],
        }

    def piece(self, name):
        return next(piece for piece in self.pieces if piece.name == name)

    def node(self, number):
        x, y, z = (self.positions[number] * self.turn[:, 0]).tolist()
        return {"name": f"N{number}", "x": x, "y": y, "z": z}

    def member(self, piece):
        source = self.source["member"][0]
        start, end = piece.ordered(piece.nodes)
        entry = {"name": piece.name, "from": start, "to": end, "roll": self.roll(piece)}
        if "section_end" not in source:
            return entry | {"section": source["section"]}
        depths = [source[key]["web"][0] for key in ("section", "section_end")]
        ends = piece.ordered([piece.start, piece.end])
        for key, position in zip(("section", "section_end"), ends, strict=True):
            depth = float(np.interp(position, [0, self.length], depths))
            entry[key] = source[key] | {"web": [depth, source[key]["web"][1]]}
        return entry

    def roll(self, piece):
        """At no roll the top flange faces up, or −X on a column drawn upward."""
        along = -self.turn[:, 0] if piece.backward else self.turn[:, 0]
        up = np.array([0, 1, 0]) - along[1] * along
        if np.allclose(up, 0):
            up = np.cross([0, 0, 1], along)
        top = self.turn[:, 1]
        return math.degrees(math.atan2(top @ np.cross(along, up), top @ up))

    def support(self, source):
        """Translations are global in a frame, and rotations are the member's own."""
        nearest_axes = abs(self.turn).argmax(axis=0)
        turned = {name: TRANSLATIONS[i] for name, i in zip(TRANSLATIONS, nearest_axes, strict=True)}
        entry = {key: value for key, value in source.items() if key != "at"}
        entry["node"] = f"N{self.positions.index(source['at'])}"
        if source["type"] == "roller" and turned["axial"] != "axial":
            entry |= {"type": "pinned", "free": [turned["axial"]]}
        if "springs" in source:
            entry["springs"] = {turned.get(k, k): v for k, v in source["springs"].items()}
        return entry

    def at_points(self, source):
        """One entry for each piece. What is at a node goes to the piece that ends there."""
        for piece in self.pieces:
            at = [piece.local(x) for x in source["at"] if piece.start < x <= piece.end]
            if at:
                yield source | {"member": piece.name, "at": sorted(at)}

    def brace(self, source):
        if "at" in source:
            return list(self.at_points(source))
        return [source | p.run(p.overlap(source)) for p in self.pieces if p.overlap(source)]

    def forces(self, down, lateral):
        x, y, z = (self.turn @ [0, -down, lateral]).tolist()
        return {"right": x, "down": -y, "lateral": z}

    def load(self, source):
        if source["type"] == "point":
            for entry in self.at_points(source):
                if "torque" in entry and self.piece(entry["member"]).backward:
                    entry["torque"] *= -1
                yield entry | self.forces(source.get("down", 0), source.get("lateral", 0))
        elif source["type"] == "uniform":
            for piece in self.pieces:
                if overlap := piece.overlap(source):
                    down = np.interp(overlap, [source["from"], source["to"]], source["down"])
                    start, end = (self.forces(value, 0) for value in piece.ordered(down))
                    yield source | piece.run(overlap) | {k: [start[k], end[k]] for k in start}
        elif source["type"] == "end-moments":
            for piece in self.pieces:
                left = source["left"] if piece.start == 0 else 0
                right = source["right"] if piece.end == self.length else 0
                if left or right:
                    left, right = piece.ordered([left, right])
                    yield source | {"member": piece.name, "left": left, "right": right}
        else:
            yield source | {"member": [piece.name for piece in self.pieces]}
