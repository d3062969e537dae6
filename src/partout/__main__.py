"""`python -m partout`."""

from partout.cli import main

if __name__ == "__main__":
    main()
