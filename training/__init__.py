"""Scripts that rebuild the data files shipped in the package."""
