"""Writes the generated files. Run `python -m pipecalc.generate` in the source folder."""
