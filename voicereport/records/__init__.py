"""Who each patient is, the order of their visits, and their earlier ones."""
