"""Plots and controls that several workspaces share."""
