"""Chapters D to H at every point of a one-element frame, between its braced points."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from bracing.aisc.compression import critical_stress, tau_b
from bracing.aisc.flexure import Flexure
from bracing.aisc.reduction import interaction
from bracing.analysis.beams.mesh import UnmodeledBracing, designed_elsewhere
from bracing.analysis.frames.lengths import BOTTOM, SIDE, TOP, TWIST, WEB, Unbraced
from bracing.analysis.frames.mesh import FrameMesh
from bracing.checks.shear import available_shears, closed_strengths
from bracing.checks.torsion import torque_ratios, with_torsion
from bracing.structure.line import SHORTER
from fem.arrays import Flags, Floats, Integers
from fem.frame.members import Forces

_TINY = 1e-9  # of an element's length: fully braced
# A given length below this share of the model's tells of braces that the model does not have.
_UNMODELED = 0.9
_MOST_CB = 3.0
_SHOWN = 0.005  # of unity: a smaller term is left out of the working


class Usage(NamedTuple):
    """At the points: the three terms of Eq. H1-1, and their interaction."""

    axial: Floats
    major: Floats
    minor: Floats
    unity: Floats


class Working(NamedTuple):
    """The available strengths at one point, with their lengths; None where there is no force."""

    Pc: float | None
    Lc: tuple[float, ...]
    Mcx: float | None
    Lb: float
    Cb: float
    Mcy: float | None


class Gradient(NamedTuple):
    """What Eq. F1-1 needs of one flange's unbraced lengths.

    `length_of` is each cell's length, `order` and `firsts` group the cells by it, and `quarters`
    are each length's quarter points. The equation applies to the `plain` cells.
    """

    length_of: Integers
    order: Integers
    firsts: Integers
    quarters: Floats
    plain: Flags


class MemberStrengths:
    """Available strengths, with K = 1 unless one is given.

    `lengths` are the unbraced ones, as (kind, cell). `out_of_plane` marks the elements that are
    checked out of a planar frame's plane. With `in_plane`, nothing buckles out of a web's plane.
    With `tension_credit`, Cb has the factor that Section H1.2 permits.
    """

    def __init__(
        self, frame: FrameMesh, in_plane: bool = False, tension_credit: bool = False
    ) -> None:
        self._tension_credit = tension_credit
        self.frame = frame
        self._cells = cells = frame.cells
        self._beams = beams = frame.beams
        self._owner = beams.owner
        self._basis = frame.structure.basis
        self._factor = self._basis.factor()
        self._strength = strength = cells.strength
        self.rated = frame.elements.of_lines(lambda line: line.rated)
        self.squash = -beams.largest(-strength.Fy * strength.area.at_yield)
        self.unbraced = Unbraced(frame)
        self._given = {key: self._by_cell(key) for key in ("Lb", "Ly", "Lz", "Cb", "K")}
        given = ~np.isnan([self._given[key] for key in ("Lb", "Ly", "Lz")])
        stated = np.logical_or.reduceat(np.any(given, 0), beams.first)
        self.out_of_plane = stated | frame.elements.of_lines(lambda line: bool(line.braces))
        self.lengths = self._lengths(in_plane)

        self._tension = self._factor * strength.Fy * cells.section.A
        self._minor = 2 * self._factor * np.minimum(strength.top_lateral, strength.bottom_lateral)
        self._curves = (strength.sagging, strength.hogging)
        self._uniform_moments = [
            self._uniform_moment(curve, self.lengths[kind])
            for curve, kind in zip(self._curves, (TOP, BOTTOM), strict=True)
        ]
        origin, sense, up, _ = self.unbraced.runs
        self._along = (origin[self._owner, None] + sense[self._owner, None] * beams.x).ravel()
        self._in_order = np.argsort(self._along, kind="stable")
        self._up = up[self._owner, None]
        self._gradients = [self._gradient(kind) for kind in (TOP, BOTTOM)]
        # The Euler loads between braced points, as (element, plane).
        longest = np.maximum.reduceat(self.lengths[[WEB, SIDE]], beams.first, axis=1).T
        self.euler = beams.euler * (beams.length[:, None] / longest) ** 2
        self._straight = (frame.system.bows[:, 1] == 0) & (frame.system.bows[:, 0] > 0)
        if frame.structure.planar:  # a member on its side bows in neither plane between braces
            self._straight = frame.system.bows.sum(axis=1) == 0
        self.compression = self.compressive(np.ones((len(self.rated), 2)))

    @property
    def given_K(self) -> Floats:
        """By element; NaN where the file gives none."""
        return np.fmax.reduceat(self._given["K"], self._beams.first)

    @cached_property
    def unmodeled(self) -> UnmodeledBracing:
        """The members whose given lengths say that they have braces which the model lacks.

        So do those of a planar frame that are not checked out of its plane.
        """
        modeled = np.minimum(self.unbraced.length, self._beams.length[self._owner])

        def members(where: Flags) -> frozenset[int]:
            return frozenset(self._cells.member_of[where].tolist())

        def shorter(key: str, *kinds: int) -> Flags:
            return self._given[key] < _UNMODELED * modeled[list(kinds)].max(axis=0)

        twisting = shorter("Lb", TOP, BOTTOM) | shorter("Lz", TWIST)
        structure = self.frame.structure
        elsewhere = designed_elsewhere(structure).twisting
        unchecked = structure.planar & ~self.out_of_plane[self._owner]
        out_of_plane = abs(self._cells.axes[:, 2, 2]) > 0.5
        sideways = members(shorter("Ly", SIDE) | (unchecked & out_of_plane))
        return UnmodeledBracing(sideways, members(twisting | unchecked) | elsewhere)

    @cached_property
    def can_twist(self) -> Flags:
        """By cell: whether a buckling analysis would let it."""
        return ~np.isin(self._cells.member_of, list(self.unmodeled.twisting))

    def compressive(self, K: Floats) -> Floats:
        """Chapter E, with K as (element, plane) on the lengths between braced points."""
        beams = self._beams
        s = self._cells.section
        E = self.frame.structure.E
        reach = beams.length[self._owner] / self.lengths[[WEB, SIDE]]
        Pex, Pey = ((beams.euler / K**2)[self._owner].T * reach**2)[..., None]
        # Between braces, a stepped member has only the stiffness that is there.
        local = np.pi**2 * E * s.Iy / (K[self._owner, 1] * self.lengths[SIDE])[:, None] ** 2
        Pey = np.where(SHORTER * reach[1, :, None] > 1, np.minimum(Pey, local), Pey)
        sideways = self._flexural_torsional(Pey)
        least = -beams.largest(-sideways)[self._owner, None]
        Pe = np.minimum(Pex, np.where(self._tapered[:, None], least, sideways))
        Fcr = critical_stress(Pe / s.A, self._strength.Fy)
        return self._factor * Fcr * self._strength.area.at_stress(Fcr)

    def usage(self, forces: Forces, compression: Floats | None = None) -> Usage:
        P = forces.axial
        M, My = forces.moment
        Pc = self.compression if compression is None else compression
        p = abs(P) / np.where(P > 0, Pc, self._tension)
        major = abs(M) / self._flexural(forces)[0]
        minor = abs(My) / self._minor
        if self._straight.any() and My.any():
            minor = minor * self._B1_between_braces(P)[self._owner, None]
        unity = interaction(p, major + minor, self._strength.linear)
        if closed_strengths(self._cells)[2].any():
            shear = (abs(forces.shear) / available_shears(self._cells)).max(axis=0)
            torque = torque_ratios(self._cells, forces.torque)
            unity = with_torsion(unity, p + major + minor, shear, torque)
        return Usage(p, major, minor, unity * self._cells.rated)

    def working(self, forces: Forces, at: tuple[int, int]) -> Working:
        usage = self.usage(forces)
        axial, major, minor = (term[at] > _SHOWN * usage.unity[at] for term in usage[:3])
        Mc, Cb = self._flexural(forces)
        pushed = forces.axial[at] > 0
        flange = TOP if forces.moment[0][at] >= 0 else BOTTOM
        Lb = float(self.lengths[flange, at[0]])
        return Working(
            Pc=float((self.compression if pushed else self._tension)[at]) if axial else None,
            Lc=tuple(self.lengths[[WEB, SIDE, TWIST], at[0]].round(6).tolist())
            if axial and pushed
            else (),
            Mcx=float(Mc[at]) if major else None,
            Lb=Lb if Lb > 2 * _TINY * self._beams.length[self._owner[at[0]]] else 0.0,
            Cb=float(Cb[at]),
            Mcy=float(self._minor[at]) if minor else None,
        )

    def _flexural(self, forces: Forces) -> tuple[Floats, Floats]:
        """Mcx for the sense of the moment, and its Cb."""
        M = forces.moment[0]
        along = (self._up * M).ravel()[self._in_order]
        sagging = M >= 0
        Cb = np.where(sagging, *(self._Cb(M, along, own)[:, None] for own in self._gradients))
        if self._tension_credit:
            Lb = np.where(sagging, self.lengths[TOP, :, None], self.lengths[BOTTOM, :, None])
            Pey = np.pi**2 * self.frame.structure.E * self._cells.section.Iy / Lb**2
            pull = np.maximum(-forces.axial, 0) * self._strength.section.symmetric
            Cb = Cb * np.sqrt(1 + self._basis.alpha * pull / Pey)
        most = np.where(sagging, *(curve.Mmax for curve in self._curves))
        return self._factor * np.minimum(Cb * np.where(sagging, *self._uniform_moments), most), Cb

    def _by_cell(self, key: str) -> Floats:
        values = [getattr(member, key) for member in self.frame.structure.members]
        return np.array(values, float)[self._cells.member_of]

    def _B1_between_braces(self, P: Floats) -> Floats:
        """Eq. A-8-3 with Cm = 1, at the stiffness of dm, where the analysis has no bow."""
        pushed = self._basis.alpha * np.maximum(self._beams.largest(P), 0) * self._straight
        tau = tau_b(np.minimum(pushed / self.squash, 0.999))
        Pe1 = self._basis.elastic_stiffness * tau * self.euler[:, 1]
        return 1 / np.maximum(1 - pushed / Pe1, 1e-3)

    def _flexural_torsional(self, Pey: Floats) -> Floats:
        """The elastic buckling load by Section E4, which is at most `Pey`."""
        s = self._cells.section
        structure = self.frame.structure
        offset = s.shear_center - s.centroid
        polar = (s.Ix + s.Iy) / s.A
        GJ = structure.G * s.J
        wave = np.pi**2 * structure.E / self.lengths[TWIST, :, None] ** 2
        Pez = (wave * s.Cw + GJ) / (polar + offset**2)  # Eq. E4-7
        H = polar / (polar + offset**2)
        root = np.sqrt(np.maximum(1 - 4 * Pey * Pez * H / (Pey + Pez) ** 2, 0))
        Pe = 2 * Pey * Pez / (Pey + Pez) / (1 + root)  # Eq. E4-3, with no cancellation
        # Between braces that hold its twist, it can twist about the lateral ones: Eq. E4-10.
        modeled = self.unbraced.length
        between = np.minimum(modeled[TWIST], self.lengths[TWIST])
        constrained = (modeled[SIDE] < SHORTER * between)[:, None]
        for mesh in self._cells.lines:
            own = mesh.cells
            lateral = (brace for brace in mesh.line.braces if not brace.entry.torsional)
            for height in {brace.holder.height for brace in lateral}:
                level = mesh.elements.cuts.level(height)
                warping = s.Cw[own] + s.Iy[own] * (level - s.shear_center[own]) ** 2
                about = (wave[own] * warping + GJ[own]) / (
                    polar[own] + (level - s.centroid[own]) ** 2
                )
                Pe[own] = np.where(constrained[own], np.minimum(Pe[own], about), Pe[own])
        return Pe

    @cached_property
    def _tapered(self) -> Flags:
        """By cell: whether its element's section changes."""
        Ix = self._cells.section.Ix
        return (self._beams.largest(Ix) > -1.000001 * self._beams.largest(-Ix))[self._owner]

    def _lengths(self, in_plane: bool) -> Floats:
        frame = self.frame
        planar = frame.structure.planar
        lengths = self.unbraced.length
        for key, kinds in (("Ly", [SIDE]), ("Lz", [TWIST]), ("Lb", [TOP, BOTTOM])):
            given = self._given[key]
            lengths[kinds] = np.where(np.isnan(given), lengths[kinds], given)
        if planar or in_plane:
            on_its_side = (abs(frame.elements.axes[:, 1, 2]) > 0.5)[self._owner] & planar
            out = self.out_of_plane[self._owner] & (not in_plane)
            lengths *= np.array([out | ~on_its_side, out | on_its_side, out, out, out])
        buckles = frame.elements.of_lines(lambda line: line.parts[0].start.buckles_in_bending)
        lengths[[TOP, BOTTOM]] *= buckles[self._owner]
        return np.maximum(lengths, _TINY * self._beams.length[self._owner])

    def _uniform_moment(self, curve: Flexure, Lb: Floats) -> Floats:
        """Mn with Cb = 1. In a tapered length, each section takes the worst share of plateau."""
        share = curve.uniform_moment(Lb[:, None]) / curve.plateau
        starts = np.flatnonzero(np.diff(self._owner, prepend=-1) | (np.diff(Lb, prepend=0) != 0))
        least = np.minimum.reduceat(share.min(axis=1), starts)
        least = np.repeat(least, np.diff([*starts, len(Lb)]))
        return curve.plateau * np.where(self._tapered[:, None], least[:, None], share)

    def _gradient(self, kind: int) -> Gradient:
        elements = self.frame.elements
        owner = self._owner
        origin, sense, _, extent = self.unbraced.runs
        bounds = np.array([self.unbraced.start[kind], self.unbraced.end[kind]])
        start, end = np.sort(origin[owner] + sense[owner] * bounds, axis=0)
        hair = 1e-3 * self._beams.length[owner]
        order = np.argsort(start, kind="stable")
        new = np.diff(start[order], prepend=-np.inf) > 1e-3 * hair[order]
        firsts = np.flatnonzero(new)
        length_of = np.zeros(len(owner), int)
        length_of[order] = np.cumsum(new) - 1
        leaders = order[firsts]
        quarters = start[leaders, None] + (end - start)[leaders, None] * [0.25, 0.5, 0.75]

        def anywhere(values: Floats | Flags) -> Any:
            """The largest in each cell's unbraced length."""
            return np.maximum.reduceat(values[order], firsts)[length_of]

        tips = np.zeros(len(owner), bool)
        for element in np.flatnonzero(elements.dangling).tolist():
            for side, cell in enumerate((self._beams.first[element], self._beams.last[element])):
                reaches = abs(bounds[side, cell] - side * elements.length[element]) < hair[cell]
                tips[cell] |= reaches and elements.bare(element, side)
        Ix = self._cells.section.Ix[:, 0]
        varies = anywhere(Ix) > -1.000001 * anywhere(-Ix)
        unfit = tips | self._tapered | ~self._strength.section.symmetric.all(axis=1)
        inside = (start > extent[owner, 0] - hair) & (end < extent[owner, 1] + hair)
        as_found = abs(self.lengths[kind] - (end - start)) <= hair
        plain = inside & as_found & ~varies & ~anywhere(unfit)
        return Gradient(length_of, order, firsts, quarters, plain)

    def _Cb(self, M: Floats, along: Floats, gradient: Gradient) -> Floats:
        """Eq. F1-1, for each cell. `along` is the moment in the order of the runs."""
        starts = gradient.firsts * M.shape[1]
        most = np.maximum.reduceat(abs(M[gradient.order]).ravel(), starts) + 1e-300
        quarters = abs(np.interp(gradient.quarters, self._along[self._in_order], along))
        Cb = np.minimum(12.5 * most / (2.5 * most + quarters @ [3, 4, 3]), _MOST_CB)
        found = np.where(gradient.plain, Cb[gradient.length_of], 1.0)
        return np.where(np.isnan(self._given["Cb"]), found, self._given["Cb"])
