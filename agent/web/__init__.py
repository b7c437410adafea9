"""The HTTP side: metrics, health, the live page and the planner's desk."""
