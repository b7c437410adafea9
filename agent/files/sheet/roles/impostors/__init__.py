"""Columns of numbers that pass for stations by their names, but not by what they hold or where they stand."""
