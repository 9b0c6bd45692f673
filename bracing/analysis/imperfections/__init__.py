"""The imperfect shapes that the tolerances allow, and the worst of them."""
