"""A plain model of the same plant, to check moorc against and to measure its speed by.

It calls CoolProp, ht and fluids directly, marches in many log-mean segments, and shares no code
with the package. SI units, and degrees for angles.
"""
