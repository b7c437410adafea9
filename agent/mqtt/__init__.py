"""Talking to the broker. Only `connection` imports the MQTT library."""
