"""Tells institutions' systems what has happened, by the Standard Webhooks specification."""
