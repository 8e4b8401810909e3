"""Which browser tab this is, and whether another is still there. Streamlit has no public way to ask either."""

import secrets

import streamlit as st


def this_tab() -> str:
    if "tab" not in st.session_state:
        try:
            from streamlit.runtime.scriptrunner import get_script_run_ctx

            st.session_state["tab"] = get_script_run_ctx().session_id  # type: ignore[union-attr]
        except (ImportError, AttributeError):
            st.session_state["tab"] = f"?{secrets.token_hex(8)}"
    return st.session_state["tab"]


def is_open(tab: str) -> bool:
    """In doubt it is. Its work is then copied and not taken over, so none is lost."""
    try:
        from streamlit.runtime import get_instance

        return bool(tab) and (tab.startswith("?") or get_instance().is_active_session(tab))
    except (ImportError, AttributeError, RuntimeError):
        return bool(tab)
