"""`python -m snowlib`."""

from snowlib.cli import main

if __name__ == "__main__":
    main()
