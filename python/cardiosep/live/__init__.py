"""The live stream: playing a recording as the device would, and watching one come in."""
