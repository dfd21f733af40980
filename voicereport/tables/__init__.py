"""Reading tables: our own, also after a spreadsheet has saved them, and those that people keep."""
