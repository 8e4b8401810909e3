"""This address leads to the rules, on the Edit page."""

from tnd_app.dashboard import views

views.go_to_edit(views.EditView.RULES)
