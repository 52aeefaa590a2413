"""One module for each group of routes, with the shapes of its queries and answers."""
