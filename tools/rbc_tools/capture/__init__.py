"""The interface analyser: from a capture file to messages, causes and verdicts, and from a trace to a capture."""
