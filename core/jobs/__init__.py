"""Background work. A job is a database row; the queue only says that a row is worth a look."""
