"""The functions that `import voicereport` offers. They raise `VoiceReportError` for bad input or settings."""
