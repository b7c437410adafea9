"""The edge nodes as the host follows them: who is born, in which order they spoke, and what was missed."""
