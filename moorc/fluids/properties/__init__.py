"""Properties from their sources: CoolProp, SAFT-γ Mie, and estimates of transport."""
