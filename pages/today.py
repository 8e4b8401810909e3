"""This address leads to today's network, on the Data page."""

from tnd_app.dashboard import views

views.go_to_data(views.DataView.TODAY)
