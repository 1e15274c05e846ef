"""The caterer's sheet: meals by day, sitting and diet, and the orders that freeze them."""
