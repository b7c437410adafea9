"""Synthetic months on a line that reports badly, with a PLC that obeys `next` and no operator."""
