"""Setting up, previewing and watching an inversion."""
