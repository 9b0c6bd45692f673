"""`python -m validation`: print published beside computed, and exit 1 on a miss."""

import sys
from collections.abc import Iterable
from types import ModuleType

from bracing.cli.streams import use_utf8
from validation.comparison import Comparison
from validation.experiments import lab_tests
from validation.peers import calculix, column_base_peer, frame_peers, opensees, shaking_peer
from validation.published import (
    beyer,
    closed_forms,
    column_base,
    commentary,
    design_examples,
    design_guide_28,
    design_guide_28_frames,
    fortney_thornton,
    hadad_fortney,
    ltbeamn,
    ncci,
    nonlinear_closed_forms,
    oscillator,
    plastic_design,
    plates,
    right_angle,
    roof_girder,
    roof_girder_shells,
    sabelli,
    sign_patterns,
    strength_curves,
    sze,
)

SOURCES = (
    closed_forms,
    ltbeamn,
    beyer,
    ncci,
    roof_girder,
    strength_curves,
    design_examples,
    nonlinear_closed_forms,
    commentary,
    design_guide_28,
    sign_patterns,
    opensees,
    plates,
    sze,
    roof_girder_shells,
    calculix,
    fortney_thornton,
    hadad_fortney,
    design_guide_28_frames,
    sabelli,
    right_angle,
    frame_peers,
    plastic_design,
    column_base,
    column_base_peer,
    oscillator,
    shaking_peer,
    lab_tests,
)
_PEERS = {
    opensees: 'the "peers" extra, and on Linux the system package libblas3',
    frame_peers: 'the "peers" extra',
    column_base_peer: 'the "peers" extra',
    shaking_peer: 'the "peers" extra',
    calculix: "CalculiX, such as Debian's calculix-ccx",
}


def print_and_judge(title: str | None, comparisons: Iterable[Comparison]) -> int:
    """Print one table with its tally. The exit status is 1 on a miss."""
    print(f"\n{title}\n")
    return _judge(_print_table(comparisons))


def main(sources: Iterable[ModuleType] = SOURCES) -> int:
    rows: list[Comparison] = []
    for source in sources:
        print(f"\n{source.__doc__}\n")
        if source in _PEERS and not source.available():
            print(f"Not run: install {_PEERS[source]}.")
        else:
            rows += _print_table(source.comparisons())
    return _judge(rows)


def _print_table(comparisons: Iterable[Comparison]) -> list[Comparison]:
    """Each row appears as soon as it is computed, since some take minutes."""
    print(f"{'Case':<84}{'Published':>11}{'Computed':>11}{'Diff.':>9}{'Allowed':>9}")
    rows = []
    for row in comparisons:
        rows.append(row)
        allowed = "reported" if row.tolerance is None else f"{row.tolerance:.1%}"
        numbers = f"{row.published:>11.5g}{row.computed:>11.5g}{row.difference:>+9.2%}"
        line = f"{row.case:<84}{numbers}{allowed:>9}"
        if row.missed:
            line += "  MISS"
        print(line, flush=True)
    return rows


def _judge(rows: list[Comparison]) -> int:
    missed = sum(row.missed for row in rows)
    reported = sum(row.tolerance is None for row in rows)
    print(f"\n{len(rows) - missed - reported} hold, {missed} missed, {reported} only reported")
    return 1 if missed else 0


if __name__ == "__main__":
    use_utf8()
    sys.exit(main())
