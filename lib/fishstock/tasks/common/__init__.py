"""What several tasks share. No task imports another."""
