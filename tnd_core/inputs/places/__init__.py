"""Zones and stops, and finding the zone of an id or a coordinate."""
