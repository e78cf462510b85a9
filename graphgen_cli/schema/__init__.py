"""Whole databases from a schema file."""
