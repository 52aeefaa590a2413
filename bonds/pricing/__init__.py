"""Curves, the short-rate model and the pricers. Nothing here imports Django.

Rates are fractions and times are years of 365 days from the curve's date, unless a name says
otherwise. SciPy is imported as `import scipy`, which loads its parts on first use: that spares
every command that prices nothing half a second.
"""
