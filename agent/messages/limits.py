"""Limits on input. They are far above real use, and docs/mqtt.md states them."""

PAYLOAD_BYTES = 4 * 1024 * 1024
NESTING = 32
WAITING_BLOCKS = 5_000
LISTED_BLOCKS = 100
ID_LENGTH = 128
LONGEST_RUN = 64  # of a spacing rule; the state remembers that many built blocks
STATION_MINUTES = 100_000
DATE_RANGE_YEARS = 20
REQUESTS_A_SECOND = 50
REQUEST_BURST = 2_000
WAITING_QUOTES = 8
