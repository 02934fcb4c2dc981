"""Track diagrams as SVG."""
