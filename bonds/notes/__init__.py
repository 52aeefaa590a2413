"""Equity-linked notes: their terms, their shares' prices, and their values."""
