"""SQL models, the audit and the store. Internal: programs use `cosf` and the SQL views."""
