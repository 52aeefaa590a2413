"""Reading loan books and the files of issued bonds, swaps and reserves."""
