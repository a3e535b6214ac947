"""Likelihoods, their solver, and the models built on them. Nothing here reads a file or draws."""
