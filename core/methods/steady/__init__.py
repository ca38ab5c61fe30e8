"""What the methods that read one steady state a row have in common."""
