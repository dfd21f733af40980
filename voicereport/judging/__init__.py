"""Reference ranges, published cut-offs, change between visits, and drift between tables."""
