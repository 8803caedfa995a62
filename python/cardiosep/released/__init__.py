"""What a release had and the package no longer uses. `released_paths` keeps it importable."""
