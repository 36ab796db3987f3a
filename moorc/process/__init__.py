"""One design as a process: numbered streams, tagged equipment, and its balances.

Units are those of the results: bar, °C, kg/s, kJ/kg and kW.
"""
