"""A plan for people to read: terminal tables, the Gantt chart and the HTML report."""
