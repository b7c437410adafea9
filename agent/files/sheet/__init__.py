"""Reading a planner's sheet. A doubtful reading is refused or stated, never silent.

`formats` turns bytes into grids of cells, `layout` finds the table in a grid, `roles` judges what each column
and row is, and `values` reads the cells. `pipeline` runs them in that order, and `vocabulary` has the words.
"""
