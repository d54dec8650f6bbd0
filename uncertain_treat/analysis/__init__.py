"""One module a question, each answering with an xarray Dataset."""
