"""What a festival says about its extra fields: their types, their options, and who sees them."""
