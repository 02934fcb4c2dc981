"""`python -m rbc_tools` is `rbclab`."""

from rbc_tools.cli import main

main()
