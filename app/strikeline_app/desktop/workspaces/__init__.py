"""The stages of a study, each a package of pages. `registry.py` lists them."""
