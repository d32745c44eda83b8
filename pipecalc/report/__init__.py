"""Solutions as tables, JSON, worked solutions and plots."""
