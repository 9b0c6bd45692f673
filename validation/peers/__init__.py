"""The same models solved by other programs."""
