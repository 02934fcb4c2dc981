"""RBC-RBC handover, in both roles (6.6)."""
