"""What the line's past says about its future: each station's pace, and how often it is disrupted."""
