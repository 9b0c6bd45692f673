"""A web that bends, as an addition to the beam whose cross section keeps its shape."""
