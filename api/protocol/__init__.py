"""What all routes have in common: errors, paging, caching and retries."""
