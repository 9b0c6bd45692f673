"""The `[ground_motion]` table."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, PrivateAttr, WithJsonSchema, model_validator

from bracing.model import units
from bracing.model.records import MOST_VALUES, Record, read_record
from bracing.model.tables import Fault, Table
from bracing.model.values import Ratio, Text, listed, measured, quantity

_MOST_PEAK = 10.0  # g
_STEPS = (1e-5, 1.0)  # seconds


def _accelerations(value: Any) -> tuple[float, ...]:
    if not 2 <= len(items := listed(value)) <= MOST_VALUES:
        raise ValueError(f"give a list of 2 to {MOST_VALUES:,} accelerations, in g")
    return tuple(quantity(item, units.NUMBER) for item in items)


def _seconds(value: Any) -> float:
    if isinstance(value, str):
        value = value.strip().casefold().removesuffix("ec").removesuffix("s")
    return quantity(value, units.NUMBER, "positive")


_Accelerations = Annotated[
    tuple[float, ...],
    BeforeValidator(_accelerations),
    WithJsonSchema({"type": "array", "items": {"type": "number"}}),
]


class GroundMotion(Table):
    file: Text | None = None
    acceleration: _Accelerations | None = None
    step: Annotated[float, BeforeValidator(_seconds)] | None = None
    node: Text | None = None
    scale: Annotated[float, measured(units.NUMBER)] = 1.0
    damping: Ratio = 0.05
    _record: Record = PrivateAttr()

    @property
    def record(self) -> Record:
        """In g, before the `scale`."""
        return self._record

    @model_validator(mode="after")
    def _read(self) -> Self:
        if self.damping >= 1:
            raise Fault("damping", "this is a share of critical; 5% is 0.05", self.damping)
        self._record = record = self._from_file() if self.file else self._from_list()
        key, value = ("file", self.file) if self.file else ("acceleration", self.acceleration)
        if not _STEPS[0] <= record.step <= _STEPS[1]:
            remedy = f"the time step is {record.step:g} s; give {_STEPS[0]:g} to {_STEPS[1]:g} s"
            raise Fault("step", remedy, self.step) if self.step else Fault(key, remedy, value)
        if not self.scale:
            raise Fault("scale", "nothing would move; give a factor such as 1", self.scale)
        if (peak := abs(self.scale) * max(map(abs, record.values))) > _MOST_PEAK:
            remedy = (
                f"the peak is {peak:.4g} g, and the limit is {_MOST_PEAK:g} g; if the record is in "
                "other units, convert it with scale, such as 0.00102 for cm/s²"
            )
            if peak / abs(self.scale) <= _MOST_PEAK:
                raise Fault("scale", remedy.partition(";")[0] + "; give less", self.scale)
            raise Fault(key, remedy, value)
        return self

    def _from_list(self) -> Record:
        if self.acceleration is None:
            raise Fault("file", "missing; add a record's file, or acceleration and step")
        if self.step is None:
            raise Fault("step", "missing; add the seconds between two accelerations")
        return Record(self.step, self.acceleration)

    def _from_file(self) -> Record:
        assert self.file
        if self.acceleration is not None:
            raise Fault("file", "give either this or acceleration, and not both", self.file)
        try:
            return read_record(self.file, self.step, self.scale)
        except ValueError as error:
            raise Fault("file", str(error), self.file) from None
