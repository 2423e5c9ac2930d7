"""The robust method's search of short lists of picks. It starts in `beam`, and grows a `hypothesis`."""
