"""Floaters, with or without a cap, and ratchets, in the rate model of the callables."""
