"""A chevron in place: its geometry, its brace forces and its beam's statics."""
