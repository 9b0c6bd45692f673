"""A study's plots, tables and report."""
