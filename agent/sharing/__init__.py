"""One order for several parallel lines, each of which has its own agent."""
