"""What Streamlit has no public way to tell: which tab this is, whether another is open, and what began a run."""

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


def is_timers_run() -> bool:
    """Whether only a fragment is being run. All of ours are on timers. In doubt it is not."""
    try:
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        return bool(get_script_run_ctx().fragment_ids_this_run)  # type: ignore[union-attr]
    except (ImportError, AttributeError):
        return False
