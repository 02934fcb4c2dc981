"""The interface analyser: captures to messages, causes and verdicts, and traces to captures."""
