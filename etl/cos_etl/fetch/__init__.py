"""Downloads of MERRA-2, ERA5, GPW and GADM for a case."""
