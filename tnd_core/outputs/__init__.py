"""Tables and Networks in; maps, charts and files out."""
