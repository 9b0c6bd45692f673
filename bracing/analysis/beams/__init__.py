"""The structure in warping beam elements, which see lateral-torsional buckling."""
