"""Text to model: the three input languages, read onto one core calculus."""
