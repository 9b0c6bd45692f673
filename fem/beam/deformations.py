"""The numbering of a corotational element's deformations, and of its sections' strains."""

DEFORMATIONS = 8
LENGTH = 0
SLOPES_Y = [1, 3]
SLOPES_Z = [2, 4]
TWIST = 5
RATES = [6, 7]

STRAINS = 7
NORMAL_STRAINS = 5
AXIAL, MAJOR, MINOR, WARPING, WAGNER, TORSION, SHEAR = range(STRAINS)
QUADRATIC = (AXIAL, MAJOR, MINOR, WAGNER)  # those with second-order terms
