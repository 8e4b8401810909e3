"""What the dashboard and the `tnd` command share. Only the command itself is public."""
