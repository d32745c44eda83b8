"""The physics: SI numbers in, SI numbers out, and no printing."""
