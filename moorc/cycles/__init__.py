"""Cycles: the pump and the expander, and the layouts that join them to exchangers."""
