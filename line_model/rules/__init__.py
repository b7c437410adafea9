"""The rules that forbid some orders: pins, precedences, pairs and spacing."""
