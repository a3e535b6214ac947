"""City files, and the machinery that turns chapters into a book."""
