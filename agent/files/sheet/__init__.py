"""The planner's sheet: bytes → grid of cells → header → columns → blocks."""
