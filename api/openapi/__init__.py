"""What the OpenAPI schema needs beyond what the views show."""
