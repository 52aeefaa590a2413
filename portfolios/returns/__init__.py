"""Published drawings, and the stored history that a return is worked out from."""
