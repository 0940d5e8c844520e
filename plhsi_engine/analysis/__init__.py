"""What programs call, and what they get back."""
