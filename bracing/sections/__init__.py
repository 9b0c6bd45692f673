"""The kinds of cross section. Nothing outside this folder asks which kind it has."""
