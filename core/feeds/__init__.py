"""Data that arrives by itself: in an inbox folder, from addresses, or over the API."""
