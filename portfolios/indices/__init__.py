"""Bond indices: their members at each rebalancing, and their daily figures."""
