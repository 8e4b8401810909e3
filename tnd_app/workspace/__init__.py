"""A planner's work in progress. It knows nothing of Streamlit, and the command uses it too."""
