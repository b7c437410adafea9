"""What the agent shows of itself: the state message, metrics, logs and health."""
