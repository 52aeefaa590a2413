"""Holdings, indices, cover pools and loan calculations: what is done with bonds and loans after the offer."""
