"""Start with `streamlit run dashboard.py`."""

from tnd_app.dashboard.navigation import navigation

navigation().run()
