"""Changing one key of a model file, as `--set KEY=VALUE` does."""

import copy
import tomllib
from typing import Any

from bracing.errors import InputError
from bracing.model.tables import ABSENT, entry, folded, refusal

_LISTS = "member segment support brace stiffener load combination gusset doubler node".split()  # noqa: SIM905


def setting(text: str) -> tuple[str, Any]:
    """Split KEY=VALUE."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip() or not value.strip():
        raise InputError(f"--set {text}: write KEY=VALUE, as in design.equations=modified.")
    return key.strip(), value_of(value)


def value_of(text: str) -> Any:
    """What is not TOML is text, so it needs no quotes."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()


def override(data: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key. A list's entry is picked by its name or its number from 1."""
    parts = str(key).split(".")
    holder: Any = data
    while True:
        if isinstance(holder, list):
            slot, parts = _pick(holder, parts, key, value)
        elif isinstance(holder, dict):
            name, *parts = parts
            slot = next((k for k in holder if folded(k) == folded(name)), name)
            if parts and folded(name) in _LISTS:
                found = holder.get(slot, [])
                holder[slot] = found if isinstance(found, list) else [found]
            elif parts:
                holder.setdefault(slot, {})
        else:
            remedy = f'what comes before "{parts[0]}" is a single value; set that as a whole'
            raise refusal(key, value, remedy)
        if not parts:
            holder[slot] = copy.deepcopy(value)
            return
        holder = holder[slot]


def _pick(items: list[Any], parts: list[str], key: str, value: Any) -> tuple[Any, list[str]]:
    """The index that the leading parts name, and the parts left."""
    names = [entry(item, "name") if isinstance(item, dict) else ABSENT for item in items]
    for used in range(len(parts), 0, -1):  # a name may hold dots
        wanted = ".".join(parts[:used]).strip(" \"'").casefold()
        found = [i for i, name in enumerate(names) if str(name).strip().casefold() == wanted]
        if len(found) > 1:
            raise refusal(key, value, "several entries have that name; pick one by its number")
        if found:
            return found[0], parts[used:]
    if parts[0] in (str(number) for number in range(1, len(items) + 1)):
        return int(parts[0]) - 1, parts[1:]
    if len(items) == 1 and isinstance(items[0], dict) and entry(items[0], parts[0]) is not ABSENT:
        return 0, parts  # an only entry needs no number
    if not items:
        raise refusal(key, value, "the file has no such entries; add one there first")
    choices = "".join(f' or "{name}"' for name in names[:10] if name is not ABSENT)
    remedy = f'no entry "{parts[0]}"; pick one by a number from 1 to {len(items)}{choices}'
    raise refusal(key, value, remedy)
