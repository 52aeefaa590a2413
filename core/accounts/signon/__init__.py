"""Sign-on through an institution's OpenID Connect provider."""
