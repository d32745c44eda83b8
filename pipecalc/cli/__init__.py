"""The command line: the one place that prints and sets the exit code."""
