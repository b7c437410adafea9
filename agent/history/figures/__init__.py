"""From the archive's facts to the figures of a period, and to one block's story."""
