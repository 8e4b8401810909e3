"""Building the zip for Windows on Linux, and trying it under Wine. See docs/development.md."""
