"""The cut-bar methods, `absolute` and `comparative`, and what they share."""
