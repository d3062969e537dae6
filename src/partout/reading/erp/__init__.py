"""What ERP systems put in their exports: order lists, stock, bills of materials, units, and the planner's mapping."""
