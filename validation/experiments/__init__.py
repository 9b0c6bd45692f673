"""Laboratory tests, with the experimenters' own figures."""
