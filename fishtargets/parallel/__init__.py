"""Running tasks on local workers or a Dask cluster."""
