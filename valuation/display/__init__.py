"""A result laid out for people. Works on its JSON form, so a stored result is shown like a fresh one."""
