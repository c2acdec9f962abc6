"""What `import cosf` offers. Only the names in `cosf.__all__` are promised, and not where they are defined."""
