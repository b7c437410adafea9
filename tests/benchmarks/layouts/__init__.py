"""Taillard's flow shops on other layouts: with ample buffers, and on two and three parallel lines."""
