"""From a job to a stored and exported run."""
