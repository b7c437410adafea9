"""The files that planners hand in and get back: problems, sheets, plans and templates."""
