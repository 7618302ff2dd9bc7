"""A stored run as deliverables: maps, volumes, well files and the report."""
