"""A finalised revision for the loan file, as PDF and as XLSX."""
