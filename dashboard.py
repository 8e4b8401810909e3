"""Start with `streamlit run dashboard.py`."""

from tnd_app.navigation import navigation

navigation().run()
