"""A chevron's beam and gussets as shells."""
