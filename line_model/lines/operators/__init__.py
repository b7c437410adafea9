"""Changing a plan: the moves, and the annealing that chooses among them."""
