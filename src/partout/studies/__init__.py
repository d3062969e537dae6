"""Many solves at once: batches, what-if cases and the reproduction of the paper."""
