"""What people read. `sheet` decides what is said; `pdf`, `page` and `terminal` only lay that out."""
