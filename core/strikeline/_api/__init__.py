"""The public classes and functions: thin, stable faces on the private layers."""
