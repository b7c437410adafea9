"""Births, forwarded history and live values, put back in the order in which they happened."""
