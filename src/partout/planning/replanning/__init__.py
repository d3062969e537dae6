"""Planning again: from an earlier result, on a forecast from history, and for a service level promised over time."""
