"""Judging each message: what it adds to the journal, or why it adds nothing."""
