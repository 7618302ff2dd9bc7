"""Icons, themes, templates and examples. Private."""
