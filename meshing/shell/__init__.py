"""A member as shells on the mid-surfaces of its plates."""
