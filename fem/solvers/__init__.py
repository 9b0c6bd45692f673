"""Assembly, constraints, factorizations, eigenvalues and paths. None knows an element."""
