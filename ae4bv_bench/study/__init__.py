"""Released import paths, with the signatures that they had. Nothing in the package uses them."""
