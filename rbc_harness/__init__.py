"""The judge: pytest plugin, bench, device adapters, trace, verdicts and clause catalogue."""
