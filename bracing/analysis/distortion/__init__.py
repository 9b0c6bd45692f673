"""The structure as beams whose webs bend."""
