"""Who did what and when, in a log that the database keeps from being edited."""
