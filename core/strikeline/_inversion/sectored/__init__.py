"""Isotropic inversion of each azimuth sector for effective elastic parameters (Mesdag)."""
