"""Forms, who may apply through them, and what becomes of an application."""
