"""An institution's holdings of bonds: value, risk, return, collateral and hedge."""
