"""Sparkplug's topics and payloads, in and out."""
