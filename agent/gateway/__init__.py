"""Tag values from PLC gateways, turned into station events. Nothing here does I/O or reads a clock.

payload → readings (by shape) → tags (by mapping) → changes (by time) → events (by station)
"""
