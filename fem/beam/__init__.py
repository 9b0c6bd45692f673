"""The thin-walled beam with warping: its element, its statics, and large displacements."""
