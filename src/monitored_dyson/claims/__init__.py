"""The machinery that holds the paper's statements against independent routes. See sections/."""
