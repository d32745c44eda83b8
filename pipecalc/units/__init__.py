"""Typed text to SI numbers, and back."""
