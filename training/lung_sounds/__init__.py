"""Trains the network that marks wheezes and crackles."""
