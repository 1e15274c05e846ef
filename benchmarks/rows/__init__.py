"""One module for each group of rows. Each has `measure(bench)`, which yields them."""
