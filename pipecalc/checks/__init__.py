"""Expected answers, limits, and the diagnosis of mistakes."""
