from rbc_tools.cli import main

main()
