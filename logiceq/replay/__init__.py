"""A ground interpreter of the core calculus, which checks attacks without the kernel or the rules."""
