"""Rows as CSV, JSON, workbooks and Praat files. Nothing here measures or decides anything."""
