"""Cases, readers, importers, downloads and weather conversion. Internal: programs use `cosf`."""
