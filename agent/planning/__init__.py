"""When to reschedule, the search, and the plan that comes of it."""
