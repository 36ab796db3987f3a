"""One case as numbers: its model, variables, equipment and price, results and warnings."""
