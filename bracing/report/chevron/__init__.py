"""A chevron's results as text, pictures and a report."""
