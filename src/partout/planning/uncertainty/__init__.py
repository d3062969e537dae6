"""Planning for demand, operation times and yields that differ from the forecast."""
