"""Removing all that identifies a property or a person from cases and their copies. The figures stay."""
