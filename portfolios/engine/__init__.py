"""Returns, index rules, collateral and hedges, as plain functions that import no Django."""
