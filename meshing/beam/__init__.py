"""A member as a line of beam elements, with its restraints, loads, fibers and imperfections."""
