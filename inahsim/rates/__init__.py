"""What happens to people: rate sets, their fitting, and the rates of each step."""
