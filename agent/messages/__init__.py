"""The payloads on the wire, and their decoding."""
