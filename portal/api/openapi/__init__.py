"""The OpenAPI description, made from the routes and their models."""
