"""What passes between a maintenance unit and its user, in terms that do not depend on the vendor."""
