"""What is on screen while a new server loads its libraries."""

import sys
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

import tnd_core

_ASSETS = Path(tnd_core.__file__).parent / "outputs" / "assets"


def map_files() -> Any:
    return declare_component("assets", path=_ASSETS)


def while_libraries_load() -> None:
    """The browser would sit idle. Hidden samples of the first screen's parts make it fetch their code meanwhile."""
    place = st.empty()  # always there, so that the page below is not rebuilt
    if "tnd_app.dashboard.map_view" in sys.modules:
        return
    with place.container():
        st.caption("Opening…")
        st.html("<style>.st-key-samples { visibility: hidden; }</style>")
        with st.container(key="samples"):
            st.html("<p>.</p>")
            st.segmented_control("Sample", ["."])
            st.download_button("Sample", "", icon=":material/download:")
            with st.popover("Sample"):
                st.number_input("Sample")
            map_files()()
    import streamlit_folium  # noqa: F401  First, as it has Streamlit look through every module loaded so far.

    import tnd_app.dashboard.frame
    import tnd_app.dashboard.map_view  # noqa: F401

    place.empty()
