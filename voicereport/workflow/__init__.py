"""The calls that the commands and the Python API share: from files to assessments, verdicts, rows and sheets."""
