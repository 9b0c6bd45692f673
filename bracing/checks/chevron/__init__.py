"""The limit states of a chevron's gussets, welds and beam web."""
