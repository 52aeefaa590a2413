from bonds.models.fixings import Fixing, PublishedCoupon
from bonds.models.market import Curve, DebtorDistribution, PublishedCashFlow, Quote, Rate
from bonds.models.series import Series

__all__ = [
    "Curve",
    "DebtorDistribution",
    "Fixing",
    "PublishedCashFlow",
    "PublishedCoupon",
    "Quote",
    "Rate",
    "Series",
]
