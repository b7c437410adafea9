"""From the journal's entries to facts. They hold instants, and know no calendar or time zone."""
