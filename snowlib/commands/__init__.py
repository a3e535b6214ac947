"""The commands of `snowlib`. Each imports what it needs when it runs, so that the quick ones start quickly."""
