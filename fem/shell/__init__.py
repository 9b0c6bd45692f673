"""Four-node shells for large rotations and yielding. Importing any of this loads Numba."""
