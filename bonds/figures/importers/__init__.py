from bonds.figures.importers import prepayments, swaps, volatilities

__all__ = ["prepayments", "swaps", "volatilities"]
