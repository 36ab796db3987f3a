"""Why a design is infeasible, and which values of the study's keys would mend it."""
