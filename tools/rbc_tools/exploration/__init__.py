"""`rbclab explore`: drawing episodes of traffic, running them, and shrinking what goes wrong."""
