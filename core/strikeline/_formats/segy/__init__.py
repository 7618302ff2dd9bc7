"""SEG-Y: read in place, in the forms in which it is met, and written plainly."""
