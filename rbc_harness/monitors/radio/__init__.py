"""Monitors on the protocols: form, time stamps, references and acknowledgement."""
