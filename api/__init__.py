"""The REST interface for lenders' own systems."""
