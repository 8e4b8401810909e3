"""This address leads to the Report page."""

from tnd_app.dashboard import views

views.go_to_report()
