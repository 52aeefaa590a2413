"""The arithmetic of loans. Rates are in per cent a year, and prices are per 100 of bond debt."""
