"""Counterflow exchangers: temperature profiles, the pinch, and one march that sizes them all."""
