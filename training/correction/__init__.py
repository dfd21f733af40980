"""Trains the model of `voicereport.correction`, and scores it on clinics and rooms that it has not seen."""
