"""Chapters D to H at every point of every member, with K = 1 unless a length factor is given."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from bracing.aisc import hollow, shear
from bracing.aisc.compression import OMEGA, PHI, critical_stress, tau_b
from bracing.aisc.flexure import Flexure, web_slenderness_limit
from bracing.aisc.reduction import Strength, interaction
from bracing.analysis.frames.lengths import BOTTOM, SIDE, TOP, TWIST, WEB, spinning, unbraced
from bracing.analysis.frames.mesh import Skeleton
from fem.arrays import Flags, Floats, Integers
from fem.frame.members import Forces

_TINY = 1e-9  # of a member's length: fully braced


class Usage(NamedTuple):
    """At the points: the terms of Eq. H1-1 and their sum, and shear over its strength."""

    axial: Floats
    major: Floats
    minor: Floats
    unity: Floats
    shear: Floats


class MemberChecks:
    """Strengths are available ones. With `in_plane`, nothing buckles out of a web's plane."""

    def __init__(self, skeleton: Skeleton, in_plane: bool = False) -> None:
        self.skeleton = skeleton
        self.members = skeleton.members
        model = skeleton.model
        cells = skeleton.template
        owner = skeleton.members.owner
        design = model.design
        self.owner = owner
        self._factor = 1 / OMEGA if design.basis == "ASD" else PHI
        own = Strength(skeleton.design_sections, design.equations == "modified")
        self.section = own.section.at(cells)
        self.Fy = own.Fy[cells]
        self.checked = np.array([piece.checked for piece in skeleton.pieces])
        self.squash = -self.members.largest(-(own.Fy * own.area.at_yield)[cells])
        self._area = own.area
        self._yielded = own.area.at_yield[cells]
        self._slender = bool((own.area.at_yield < own.section.A * (1 - 1e-9)).any())
        self.spans = unbraced(skeleton)
        self.lengths = self._lengths(in_plane)
        self.spinning = [] if in_plane or model.planar else spinning(skeleton)
        self._tension = self._factor * self.Fy * skeleton.section.A
        self._minor = 2 * self._factor * np.minimum(own.top_lateral, own.bottom_lateral)[cells]
        self._curves = [Flexure._make(v[cells] for v in c) for c in (own.sagging, own.hogging)]
        self._shares = [
            self._buckling_share(c, self.lengths[k])
            for c, k in zip(self._curves, (TOP, BOTTOM), strict=True)
        ]
        self._quarters = [self._quarter_points(kind) for kind in (TOP, BOTTOM)]
        self._Cb = np.array([member.Cb or np.nan for member in model.member])[owner]
        self._shear, self._torque = self._shear_strengths()
        # The Euler loads between braced points, as (member, plane).
        longest = np.maximum.reduceat(self.lengths[[WEB, SIDE]], self.members.first, axis=1).T
        self.euler = self.members.euler * (self.members.length[:, None] / longest) ** 2
        self._straight = skeleton.system.bows[:, 1] < skeleton.system.bows[:, 0]
        self._alpha = 1.6 if design.basis == "ASD" else 1.0
        self.compression = self.compressive(np.ones((len(self.checked), 2)))

    def compressive(self, K: Floats) -> Floats:
        """Chapter E, with K as (member, plane) on the lengths between braced points."""
        s = self.section
        elastic = self.skeleton.section
        E = self.skeleton.E
        reach = self.members.length[self.owner] / self.lengths[[WEB, SIDE]]
        Pex, Pey = ((self.members.euler / K**2)[self.owner].T * reach**2)[..., None]
        offset = elastic.shear_center - elastic.centroid
        Lz = self.lengths[TWIST, :, None]
        polar = (elastic.Ix + elastic.Iy) / elastic.A
        GJ = self.skeleton.G * elastic.J
        wave = np.pi**2 * E / Lz**2
        Pez = (wave * elastic.Cw + GJ) / (polar + offset**2)  # Eq. E4-7
        H = polar / (polar + offset**2)
        both = (
            2
            * Pey
            * Pez
            / (Pey + Pez)
            / (1 + np.sqrt(np.maximum(1 - 4 * Pey * Pez * H / (Pey + Pez) ** 2, 0)))
        )
        # Held along one flange, it can twist about that flange: Eq. E4-10.
        for flange in (elastic.top, elastic.bottom):
            about = wave * (elastic.Cw + elastic.Iy * (flange - elastic.shear_center) ** 2) + GJ
            about /= polar + (flange - elastic.centroid) ** 2
            both = np.where(self.lengths[SIDE, :, None] < 0.999 * Lz, np.minimum(both, about), both)
        uniform = -self.members.largest(-both)[self.owner, None]
        Pe = np.minimum(Pex, np.where(self._tapered[:, None], uniform, both))
        Fcr = critical_stress(Pe / elastic.A, self.Fy)
        if not self._slender:
            return self._factor * Fcr * s.A
        return self._factor * Fcr * Strength(s).area.at_stress(Fcr)

    def usage(self, forces: Forces, compression: Floats | None = None) -> Usage:
        P = forces.axial
        (M, My) = forces.moment
        p = abs(P) / np.where(
            P > 0, self.compression if compression is None else compression, self._tension
        )
        strengths = [
            np.minimum(self._gradient(M, *quarters)[:, None] * share, curve.Mmax)
            for curve, share, quarters in zip(
                self._curves, self._shares, self._quarters, strict=True
            )
        ]
        major = abs(M) / (self._factor * np.where(M >= 0, *strengths))
        minor = abs(My) / self._minor
        if self._straight.any() and My.any():  # Eq. A-8-3 with Cm = 1, at the stiffness of dm
            pushed = self._alpha * np.maximum(self.members.largest(P), 0) * self._straight
            tau = tau_b(np.minimum(pushed / self.squash, 0.999))
            minor = (
                minor
                / np.maximum(1 - pushed / (0.8 * tau * self.euler[:, 1]), 1e-3)[self.owner, None]
            )
        linear = self.skeleton.model.design.interaction == "linear"
        unity = interaction(p, major + minor, linear)
        sheared = (abs(forces.shear) / self._shear).max(axis=0)
        twisted = (abs(forces.torque) / self._torque)[self.owner, None]
        if twisted.max() > 0.2:  # Eq. H3-6
            unity = np.where(
                twisted > 0.2,
                np.maximum(unity, p + major + minor + (sheared + twisted) ** 2),
                unity,
            )
        return Usage(p, major, minor, unity * self.checked[self.owner, None], sheared)

    def outside_proportions(self) -> Integers:
        """The pipes that Section F8 gives no strength, and the unstiffened girders by F13.2."""
        s = self.section
        share = s.Iyc / s.Iy
        aw = s.h * s.tw / np.minimum(s.bfc * s.tfc, s.bft * s.tft)
        thin = s.h / s.tw > web_slenderness_limit(s, np.full(s.h.shape, np.inf))
        welded = self.members.largest(~s.rolled & (thin | (abs(share - 0.5) > 0.4) | (aw > 10)))
        walls = [
            p.hollow.pipe if p.hollow and p.hollow.pipe else (0, 1) for p in self.skeleton.pieces
        ]
        thinness = np.divide(*np.transpose(walls)) * self.members.largest(self.Fy) / self.skeleton.E
        return np.flatnonzero((welded > 0) | (thinness >= 0.45))

    @cached_property
    def _tapered(self) -> Flags:
        Ix = self.skeleton.section.Ix
        return (self.members.largest(Ix) > -1.000001 * self.members.largest(-Ix))[self.owner]

    def _lengths(self, in_plane: bool) -> Floats:
        model = self.skeleton.model
        lengths = self.spans.length
        if model.planar or in_plane:
            turned = (abs(self.skeleton.geometry.axes[:, 1, 2]) > 0.5)[self.owner] & model.planar
            braced = np.isin(self.owner, list(self.skeleton.geometry.braces)) & (not in_plane)
            lengths = lengths * np.array([~turned, turned | braced, *[braced] * 3])
        for kinds, key in (([SIDE, TWIST], "Ly"), ([TOP, BOTTOM], "Lb")) * (not in_plane):
            given = np.array(
                [np.nan if (v := getattr(m, key)) is None else v for m in model.member]
            )
            lengths[kinds] = np.where(
                np.isnan(given)[self.owner], lengths[kinds], given[self.owner]
            )
        closed = [
            bool(p.hollow and p.hollow.properties.Ix <= p.hollow.properties.Iy)
            for p in self.skeleton.pieces
        ]
        lengths[[TOP, BOTTOM]] *= ~np.array(closed)[self.owner]
        return np.maximum(lengths, _TINY * self.members.length[self.owner])

    def _buckling_share(self, curve: Flexure, Lb: Floats) -> Floats:
        """Mn with Cb = 1. In a tapered length, each section takes the worst share of plateau."""
        Lb = Lb[:, None]
        drop = (
            (curve.plateau - curve.Rpg * curve.Mr)
            * np.maximum(Lb - curve.Lp, 0)
            / (curve.Lr - curve.Lp)
        )
        share = (
            np.where(Lb > curve.Lr, curve.Rpg * curve.elastic_moment(Lb), curve.plateau - drop)
            / curve.plateau
        )
        starts = np.flatnonzero(
            np.diff(self.owner, prepend=-1) | (np.diff(Lb[:, 0], prepend=0) != 0)
        )
        least = np.repeat(
            np.minimum.reduceat(share.min(axis=1), starts), np.diff([*starts, len(Lb)])
        )
        return curve.plateau * np.where(self._tapered[:, None], least[:, None], share)

    def _quarter_points(self, kind: int) -> tuple[Floats, Integers, Floats]:
        """Each length's quarter points and first cell, and whether Eq. F1-1 applies to it."""
        start = self.spans.start[kind]
        end = self.spans.end[kind]
        members = self.members
        firsts = np.flatnonzero(np.diff(self.owner, prepend=-1) | (np.diff(start, prepend=0) != 0))
        length = members.length[self.owner]
        places = (start[firsts, None] + (end - start)[firsts, None] * [0.25, 0.5, 0.75]) / length[
            firsts, None
        ]
        geometry = self.skeleton.geometry
        tips = np.zeros(geometry.ends.shape, bool)
        for member in np.flatnonzero(geometry.dangling).tolist():
            tips[member] = [geometry.bare(member, end) for end in (0, 1)]
        tips = tips[self.owner]
        inside = (
            (start >= 0)
            & (end <= length * (1 + 1e-9))
            & (abs(self.lengths[kind] - (end - start)) <= 1e-3 * length)
        )
        inside &= ~(tips[:, 0] & (start == 0)) & ~(tips[:, 1] & (end >= length * (1 - 1e-9)))
        plain = inside & ~self._tapered & self.section.symmetric.all(axis=1)
        return 2 * self.owner[firsts, None] + places.clip(0, 1), firsts, plain

    def _gradient(self, M: Floats, places: Floats, firsts: Integers, plain: Floats) -> Floats:
        """Cb by Eq. F1-1, for each cell."""
        along = 2 * self.owner[:, None] + self.members.x / self.members.length[self.owner, None]
        most = np.maximum.reduceat(abs(M).max(axis=1), firsts) + 1e-300
        Cb = (
            12.5
            * most
            / (2.5 * most + abs(np.interp(places, along.ravel(), M.ravel())) @ [3, 4, 3])
        )
        found = np.where(plain, np.repeat(np.minimum(Cb, 3.0), np.diff([*firsts, len(M)])), 1.0)
        return np.where(np.isnan(self._Cb), found, self._Cb)

    def _shear_strengths(self) -> tuple[Floats, Floats]:
        """Sections G2.1, G4 to G6 and H3.1. An open section's torque is not checked."""
        skeleton = self.skeleton
        s = self.section
        web = shear.available_shear(s, np.inf, 0.0, skeleton.model.design.basis == "ASD")
        found = np.stack([web, self._factor * 0.6 * s.Fy * (s.bfc * s.tfc + s.bft * s.tft)])
        torque = np.full(len(self.checked), np.inf)
        for member, piece in enumerate(skeleton.pieces):
            if (shape := piece.hollow) and piece.checked:
                cells = slice(self.members.first[member], self.members.last[member] + 1)
                own = hollow.strengths(
                    shape.rod,
                    shape.pipe,
                    shape.tube,
                    shape.properties,
                    skeleton.E,
                    float(s.Fy[cells].min()),
                )
                found[0, cells] = self._factor * own.Vy
                found[1, cells] = self._factor * own.Vz
                torque[member] = self._factor * own.T
        return found, torque
