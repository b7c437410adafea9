"""A simulated yard: synthetic work, a plant that builds it, and a PLC that talks to a real agent."""
