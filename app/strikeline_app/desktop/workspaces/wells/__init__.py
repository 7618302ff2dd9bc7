"""The Wells workspace: logs, their anisotropy, and their times."""
