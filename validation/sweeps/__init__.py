"""Seeded, realistic members, on which one method is held against another."""
