"""What can be found in a recording, a voice or a record, and what follows from each finding."""
