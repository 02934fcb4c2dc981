"""Files that commands write out for a lab to edit."""
