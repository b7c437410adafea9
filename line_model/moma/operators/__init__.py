"""The ways of making one order from others: construction, crossover, mutation, repair and local search."""
