"""Background work. A job is a database row, and the queue only tells workers which row to look at."""
