"""Simulated months with urgent orders and breakdowns, under each goal of the agent and two simple rules."""
