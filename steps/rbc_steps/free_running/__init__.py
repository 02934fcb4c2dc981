"""Traffic that runs by itself, for `rbclab explore`. Its steps name places by id, and never wait or fail."""
