"""The structure with one element from joint to joint, for the frame design methods."""
