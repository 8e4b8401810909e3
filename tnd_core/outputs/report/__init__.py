"""The sections that the report, the command and the Compare page all show."""
