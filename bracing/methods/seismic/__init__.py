"""Frames on self-centering bases."""
