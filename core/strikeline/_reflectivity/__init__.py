"""PP reflection coefficients and synthetic traces."""
