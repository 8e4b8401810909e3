"""Start with `streamlit run dashboard.py`."""

from tnd_app.dashboard.navigation import navigation
from tnd_app.dashboard.opening import while_libraries_load

page = navigation()
while_libraries_load()
page.run()
