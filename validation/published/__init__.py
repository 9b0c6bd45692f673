"""Closed forms and publications, one module for each source."""
