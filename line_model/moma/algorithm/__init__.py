"""What the search does and in which order: the strategies, the memetic loop, islands and populations."""
