"""The `strikeline` command and its window. Private: scripts import `strikeline`."""
