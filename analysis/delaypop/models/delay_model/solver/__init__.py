"""The integrator behind DelayModel. Nothing here is public."""
