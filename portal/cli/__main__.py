"""For `python -m portal.cli`."""

from portal.cli.main import main

if __name__ == "__main__":
    main(prog_name="stagedoor")
