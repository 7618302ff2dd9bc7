"""Maps and sections of the results."""
