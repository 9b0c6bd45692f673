"""A compiled multifrontal LDLᵀ for matrices made of 6 by 6 blocks, one for each two nodes."""
