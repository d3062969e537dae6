"""The one linear model of a problem, shared by the exact method, export, the bounds, the top and the engine."""
