"""What calls a method: solving, planning for uncertainty, and costing a schedule beside the best."""
