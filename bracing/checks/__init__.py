"""One module for each limit state, the registry of them all, and the verdict."""
