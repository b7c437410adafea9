"""Where the table is in a grid, which way it runs, and what its headings say."""
