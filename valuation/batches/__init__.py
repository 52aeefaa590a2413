"""Many sheets from one file: read, valued against one set of editions, and written out."""
