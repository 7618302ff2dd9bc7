"""What the views of a run and of its data show, as arrays."""
