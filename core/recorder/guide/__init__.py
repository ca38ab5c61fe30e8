"""Leading the operator through an exercise, one step at a time."""
