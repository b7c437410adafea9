"""The demo: a loopback broker and the agent as processes, and the story that the simulator plays."""
