"""Anisotropic and gyrotropic materials."""
