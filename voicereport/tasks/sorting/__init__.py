"""Which sound of a visit is which task, and whose. Each step returns its result and changes nothing."""
