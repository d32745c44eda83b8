"""Fluids, materials, fittings and standard pipes: data with its source."""
