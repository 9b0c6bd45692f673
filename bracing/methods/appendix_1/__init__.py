"""Appendix 1: the paths of imperfect structures, as beams or as shells."""
