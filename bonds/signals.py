from django.dispatch import Signal

# Sent once an import that added or changed quotes is committed, with their `dates` and `isins`.
quotes_imported = Signal()

# Sent inside an import that added or changed the models' other inputs, with their first date as `since`.
market_imported = Signal()
