"""The methods. Each solves a structure, and `pipeline` takes it from there to a verdict.

`bracing.api` has the table of them.
"""
