"""Charts, described once as data and drawn as PDF or SVG."""
