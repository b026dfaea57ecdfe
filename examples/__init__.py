"""Example models. They are installed, since `logiceq rules check` tries a user's rules on them."""
