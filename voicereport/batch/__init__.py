"""Many files: what a job is, and the worker processes that share one."""
