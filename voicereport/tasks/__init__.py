"""The tasks of a visit. `table` lists them, `sorting` finds their sounds, and each has a file that measures it."""
