"""From a user's file to samples: bytes, then rows, then columns, then values."""
