"""Charts that both the report and Python's plots draw."""
