"""The web page that does the analysis itself. `./gr-cardiosep page` builds it."""
