"""The line as a pure function of the journal, and the forecast from it. No I/O and no clock."""
