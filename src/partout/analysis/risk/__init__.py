"""Running a plan against demand, operation times and yields that differ from the forecast."""
