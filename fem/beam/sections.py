"""Thin-walled open sections that are symmetric about the plane of the web."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fem.arrays import Floats


@dataclass(frozen=True)
class Plates:
    """The three plates of an I-section; `h` is the web's clear depth."""

    bf_top: Floats
    tf_top: Floats
    bf_bottom: Floats
    tf_bottom: Floats
    h: Floats
    tw: Floats

    @property
    def d(self) -> Floats:
        return self.h + self.tf_top + self.tf_bottom

    @property
    def ho(self) -> Floats:
        return self.h + (self.tf_top + self.tf_bottom) / 2

    @property
    def Iy_top(self) -> Floats:
        return self.tf_top * self.bf_top**3 / 12

    @property
    def Iy_bottom(self) -> Floats:
        return self.tf_bottom * self.bf_bottom**3 / 12


@dataclass(frozen=True)
class Section:
    """Elastic properties. The four levels are heights above the beam's straight reference axis.

    `asymmetry` is ∫y(y² + z²)dA / Ix with y from the centroid, the source of the Wagner effect.
    `top` and `bottom` are at mid-thickness of the flanges.
    """

    A: Floats
    Ix: Floats
    Iy: Floats
    J: Floats
    Cw: Floats
    shear_area: Floats
    asymmetry: Floats
    centroid: Floats
    shear_center: Floats
    top: Floats
    bottom: Floats

    @property
    def ho(self) -> Floats:
        return self.top - self.bottom

    @property
    def top_share(self) -> Floats:
        """The top flange's share of the lateral bending stiffness."""
        return (self.shear_center - self.bottom) / self.ho

    def raised(self, rise: Floats) -> Self:
        return replace(
            self,
            centroid=self.centroid + rise,
            shear_center=self.shear_center + rise,
            top=self.top + rise,
            bottom=self.bottom + rise,
        )


def i_section(plates: Plates) -> Section:
    """The properties of three plates without fillets, with the reference axis at the centroid."""
    p = plates
    top = (p.h + p.tf_top) / 2
    bottom = -(p.h + p.tf_bottom) / 2
    parts = [(p.bf_top, p.tf_top, top), (p.bf_bottom, p.tf_bottom, bottom), (p.tw, p.h, 0 * top)]
    area = p.bf_top * p.tf_top + p.bf_bottom * p.tf_bottom + p.tw * p.h
    centroid = sum(b * t * y for b, t, y in parts) / area
    parts = [(b, t, y - centroid) for b, t, y in parts]
    Ix = 0 * area + sum(b * t * (y**2 + t**2 / 12) for b, t, y in parts)
    cubic_moment = sum(b * t * y * (y**2 + t**2 / 4 + b**2 / 12) for b, t, y in parts)
    flanges = p.Iy_top + p.Iy_bottom
    return Section(
        A=area,
        Ix=Ix,
        Iy=flanges + p.h * p.tw**3 / 12,
        J=p.h * p.tw**3 / 3
        + _flange_torsion(p.bf_top, p.tf_top, p.tw)
        + _flange_torsion(p.bf_bottom, p.tf_bottom, p.tw),
        Cw=p.ho**2 * p.Iy_top * p.Iy_bottom / flanges,
        shear_area=p.d * p.tw,
        asymmetry=cubic_moment / Ix,
        centroid=0 * area,
        shear_center=(p.Iy_top * top + p.Iy_bottom * bottom) / flanges - centroid,
        top=top - centroid,
        bottom=bottom - centroid,
    )


def _flange_torsion(bf: Floats, tf: Floats, tw: Floats) -> Floats:
    """A flange's share of J, less its tips and plus its junction (El Darwish and Johnston, 1965).

    Their fit covers tw/tf from 0.2 to 1; a thicker web gets no more credit than one of tf.
    """
    ratio = np.minimum(tw / tf, 1.0)
    junction = np.maximum(-0.042 + 0.2204 * ratio - 0.0725 * ratio**2, 0.0)
    return bf * tf**3 / 3 + (junction * (1 + ratio**2 / 4) ** 4 - 0.21) * tf**4
