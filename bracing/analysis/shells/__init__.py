"""A member as shells. Only `size` may be imported without loading Numba."""
