"""Chevron gusset connections: the model, the hand methods and the shells."""
