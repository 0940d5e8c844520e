"""The floor for a page's speed: one slider and three small charts."""

import plotly.graph_objects as go
import streamlit as st

st.set_page_config(layout="wide")
value = st.sidebar.slider("Value", 0.0, 10.0, 5.0, 0.1, key="threshold")
for k, key in enumerate(["fits", "residuals", "intervals"]):
    line = go.Scatter(x=list(range(20)), y=[value * x + k for x in range(20)])
    st.plotly_chart(go.Figure(line, {"height": 340}), key=key)
