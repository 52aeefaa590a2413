"""Starts a sheet from the statement of a property's loans that e-nettet sends (SRestgaeld63)."""
