"""Demand, operation times and yields that differ from the forecast: testing a plan on them, and planning for them."""
