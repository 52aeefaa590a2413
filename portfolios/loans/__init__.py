"""The calculations behind a line of a sheet: a cash loan, an adjustable-rate loan and a redemption."""
