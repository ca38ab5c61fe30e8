"""Fits and reports, done in a worker process so that they never hold up the recorder."""
