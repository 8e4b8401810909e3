"""What the Windows zip's two files run: `start.py` for the dashboard, and `tnd.py` for the command."""
