from tnd_app.cli import main

main()
