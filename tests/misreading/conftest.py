from tests.valuation.cases.conftest import edition

__all__ = ["edition"]
