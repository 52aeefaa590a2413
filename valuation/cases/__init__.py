"""Cases: a sheet kept as a draft while it is typed, and as revisions that never change."""
