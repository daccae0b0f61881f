"""The fishery method: advice that takes today, or the optimum, to be an equilibrium."""
