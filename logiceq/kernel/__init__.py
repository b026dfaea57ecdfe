"""Terms, knowledge and refinement. The kernel knows nothing of scheduling."""
