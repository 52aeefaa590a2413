"""Cover pools: every loan's loan-to-value ratio, and a capital centre's tests."""
