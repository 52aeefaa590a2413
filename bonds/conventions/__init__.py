"""Danish bond conventions as plain functions over frozen terms. Nothing here imports Django."""
