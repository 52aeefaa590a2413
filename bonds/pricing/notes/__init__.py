"""Capped equity-basket notes: what they repay, what the investor earns, and their value."""
