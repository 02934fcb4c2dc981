"""The served reference RBC's maintenance page (6.11.5, 6.11.6)."""
