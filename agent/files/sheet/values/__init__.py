"""What the cells mean: ids, times, dates and marks."""
