"""The rules by which format 1 read its entries. They are frozen: a mistake here is what that store meant.

Format 2 weighs reports as evidence, so the same entries would give another state. Entries from before a
store's migration are therefore still applied here, and the result is carried over.
"""

from agent.store.format_1.apply import apply_record
from agent.store.format_1.carry_over import carry_over
from agent.store.format_1.state import State

__all__ = ["State", "apply_record", "carry_over"]
