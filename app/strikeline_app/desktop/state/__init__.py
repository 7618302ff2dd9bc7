"""What the window shows, as objects that emit their changes and know no widgets."""
