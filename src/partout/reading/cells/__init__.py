"""What a cell holds: text, a number, a date, a name or a period."""
