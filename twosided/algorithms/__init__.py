"""The pricing rules, a file for each."""
