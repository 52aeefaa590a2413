"""The register's kinds of file. Importing these modules registers them."""

from bonds.importers import cashflows, coupons, curves, debtors, index_factors, quotes, rates, series

__all__ = ["cashflows", "coupons", "curves", "debtors", "index_factors", "quotes", "rates", "series"]
