from django.dispatch import Signal

# Sent once an import that added or changed quotes is committed, with their `dates` and `isins`.
quotes_imported = Signal()

# Sent inside a transaction that changed the models' other inputs, with their first date as `since`.
market_imported = Signal()

# Sent inside a transaction that changed what past returns rest on, other than by importing quotes: terms,
# coupons, drawings, or records that are removed. `since` is the first date of the records, and `isins` their
# series, or None for all.
history_changed = Signal()
