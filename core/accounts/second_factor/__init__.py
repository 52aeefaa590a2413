"""A second factor for local users: codes from an authenticator app (RFC 6238), and recovery codes."""
