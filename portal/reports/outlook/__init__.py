"""The outlook: what will go wrong on a day, if nothing is changed."""
