from bonds.notes.importers import adjustments, assumptions, prices, terms

__all__ = ["adjustments", "assumptions", "prices", "terms"]
