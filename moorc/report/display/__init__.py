"""How figures, names and pictures are shown, whatever they are about."""
