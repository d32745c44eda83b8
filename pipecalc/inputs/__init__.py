"""The one table of options, and the way from any front end to a valid problem."""
