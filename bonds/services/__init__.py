"""Loading and storing the register and its market data."""
