"""Frames with one element for each member, for quick second-order analysis."""
