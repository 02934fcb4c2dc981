"""Steps for functions that no clause demands, and that are tested only if the vendor declares them."""
