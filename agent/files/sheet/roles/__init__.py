"""What each column and each row of a table is, by its name and by what it holds."""
