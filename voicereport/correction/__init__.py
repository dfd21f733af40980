"""What a close microphone in a quiet room would have given, estimated from the recording alone."""
