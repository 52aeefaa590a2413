"""Model figures for the register's series: their inputs, the repricing job and the pages."""
