"""The machinery that compares the paper's statements with independent routes. See sections/."""
