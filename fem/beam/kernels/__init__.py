"""The compiled loops of the nonlinear beam. Importing any of them loads Numba."""
