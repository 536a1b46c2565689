"""The command line, and the notebooks' execution through papermill."""
