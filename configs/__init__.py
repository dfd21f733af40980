"""The shipped pipelines. Installed as `voicereport._configs`."""
