"""The SQLite journal, from which the line state is rebuilt."""
