from tests.bonds.figures.conftest import market, registered

__all__ = ["market", "registered"]
