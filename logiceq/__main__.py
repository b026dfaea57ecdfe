"""`python -m logiceq`."""

from .cli import main

main()
