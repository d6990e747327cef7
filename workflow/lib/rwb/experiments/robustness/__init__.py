"""The experiment `robustness`: any barycenter method against any contamination of the inputs."""
