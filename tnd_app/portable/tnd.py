"""The `tnd` command, as the zip runs it."""

from tnd_app.command.cli import main
from tnd_app.portable import environment

if __name__ == "__main__":
    environment.prepare()
    main()
