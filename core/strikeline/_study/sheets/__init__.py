"""What each step of a study shows, described once for the window and for pictures."""
