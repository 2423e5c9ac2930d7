"""From data back to a model: the five methods, corruptions, and the trial that compares them."""
