"""The user's A and b, checked and scaled."""
