"""Plans for parallel lines as arrays, and the ways of checking and scoring them."""
