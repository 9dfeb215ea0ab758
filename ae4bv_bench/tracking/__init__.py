"""The work directory's store, which is the record of a run, and its copy in MLflow."""
