"""The driver: it asks the rules for steps, refines them in the kernel, and keeps the visited states."""
