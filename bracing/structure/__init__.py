"""The `Structure`: members, joints, supports, braces and loads, from any kind of file.

`structure_of` builds one. A member file gives a structure of one line. In a frame, members that
run straight on are joined into one line too, so the way that a beam was typed does not matter.
"""

from bracing.model.frame import Frame
from bracing.model.schema import Model
from bracing.structure.from_frame import from_frame
from bracing.structure.from_member import from_member
from bracing.structure.structure import Structure

__all__ = ["Structure", "structure_of"]


def structure_of(model: Model | Frame, joined: bool = True) -> Structure:
    """Unless `joined`, each of a frame's members is a line of its own."""
    return from_frame(model, joined) if isinstance(model, Frame) else from_member(model)
