"""What a run stands on: Prefect's server, start-up, and the fan-out on threads or Dask."""
