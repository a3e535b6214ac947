"""The machinery that turns chapters into a book."""
