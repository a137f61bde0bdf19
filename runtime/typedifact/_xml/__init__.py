"""Converts messages to and from the XML of ISO/TS 20625, by their layouts.

Elements are named after the directory: `M_INVOIC`, `G_SG2`, `S_NAD`, `C_C080`, `D_3036`.
"""
