"""Whole frames: the model, the design methods, and the member methods on frames."""
