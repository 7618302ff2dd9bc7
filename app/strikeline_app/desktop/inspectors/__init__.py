"""Views of one input file, which show how it is read and let the user correct that."""
