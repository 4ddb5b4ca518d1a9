"""What a schedule means to a planner: changeovers, loads, late orders and what held them up."""
