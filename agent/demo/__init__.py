"""The demo: a loopback broker, the agent as a process, and a simulated line."""
