"""Monitors on what an authority comes with: profiles, linking, restrictions and neutral sections."""
