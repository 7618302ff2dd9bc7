"""The project's inputs."""
