"""Reading what has been published."""
