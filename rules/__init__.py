"""The rule files: the semantics, the transition systems and the reductions."""
