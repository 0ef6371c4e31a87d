"""What people are told: stored rows become events, and a channel's new events one message."""
