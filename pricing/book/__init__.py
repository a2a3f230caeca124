"""The sheets' declaration, the Book that holds them, and its validation."""
