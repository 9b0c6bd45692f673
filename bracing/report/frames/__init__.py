"""A frame's results as text, pictures and a report."""
