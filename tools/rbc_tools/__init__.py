"""The rbclab command."""
