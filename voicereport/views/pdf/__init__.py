"""The sheet and the course as figures, which are saved as PDF, PNG or SVG."""
