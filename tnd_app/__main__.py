from tnd_app.command.cli import main

main()
