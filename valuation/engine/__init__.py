"""The conversion rules for a sheet: plain functions over frozen values, with no Django."""
