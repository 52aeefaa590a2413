"""Running as a service: the web server, probes, request logs and error pages."""
