"""`python -m mathprog` is the `mathprog` command."""

from mathprog.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
