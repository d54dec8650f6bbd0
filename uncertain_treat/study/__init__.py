"""What the user describes, resolved into an immutable Study with its units settled."""
