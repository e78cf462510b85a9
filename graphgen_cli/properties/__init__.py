"""Generators of property values."""
