"""`plastic`: the collapse load, and the 1968 AISI rules for braced frames."""
