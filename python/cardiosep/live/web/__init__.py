"""The live pages. Browsers ask for the latest state, so none can hold up the stream."""
