"""The `.dps` language of DeepSec."""
