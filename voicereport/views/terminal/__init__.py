"""Sheets and tables in the terminal, made to read well at 80 columns."""
