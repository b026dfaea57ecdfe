"""Tools for those who write rules: goals, explanations, graphs, comparisons and checks."""
