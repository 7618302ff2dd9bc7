"""The job file: its schema, declared once, and its text."""
