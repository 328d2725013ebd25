"""The cases of tools/validate."""
