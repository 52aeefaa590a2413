from bonds.models.fixings import Fixing, PublishedCoupon
from bonds.models.market import Curve, DebtorDistribution, IndexFactor, PublishedCashFlow, Quote, Rate
from bonds.models.series import Series

__all__ = [
    "Curve",
    "DebtorDistribution",
    "Fixing",
    "IndexFactor",
    "PublishedCashFlow",
    "PublishedCoupon",
    "Quote",
    "Rate",
    "Series",
]
