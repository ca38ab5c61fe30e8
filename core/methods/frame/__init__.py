"""What all methods share: how they declare, receive and report."""
