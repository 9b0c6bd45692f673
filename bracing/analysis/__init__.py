"""A `Structure` as beams, as one-element members or as shells, and its `Solution`."""
