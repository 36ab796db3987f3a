"""What a report says in words: its recommendation, its caveats and its design basis."""
