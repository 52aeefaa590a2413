"""The real site plus one route that checks the key and does nothing: the baseline for the API."""
