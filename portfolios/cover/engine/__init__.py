"""The rules for cover and for the balance principle. Nothing here imports Django."""
