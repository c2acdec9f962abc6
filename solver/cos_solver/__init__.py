"""Unit commitment on arrays. Internal: programs use `cosf`."""
