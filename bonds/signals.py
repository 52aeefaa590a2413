from django.dispatch import Signal

# Sent once an import that added or changed quotes is committed, with their `dates` and `isins`.
quotes_imported = Signal()
