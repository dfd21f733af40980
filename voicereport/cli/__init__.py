"""One module per command: parse the options, call a pipeline, pick a writer."""
