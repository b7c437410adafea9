"""Simulated months with urgent orders and breakdowns, under the agent and three other policies."""
