"""The `Structure`: members, joints, supports, braces and loads, from any kind of file."""
