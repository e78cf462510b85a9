"""What the commands do, as functions. `graphgen_cli` itself exports the public ones."""
