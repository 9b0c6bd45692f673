"""The numeric factorization K = Uᵀ·D⁻¹·U and its substitutions, over a run of fronts.

D is U's diagonal. There is no pivoting, so D's signs are those of the eigenvalues.
"""

from fem.arrays import Floats, Integers
from fem.compiled import clear, kernel
from fem.solvers.frontal.plan import BLOCK, PAD, Fronts
from fem.tiles import TILE_COLUMNS, add_block, add_product, eliminate_tile, set_scaled


@kernel
def _sizes(fronts: Fronts, f: int) -> tuple[int, int]:
    """The unknowns that a front eliminates, and those that it passes on."""
    rest = fronts.border_start[f + 1] - fronts.border_start[f]
    return BLOCK * (fronts.first[f + 1] - fronts.first[f]), BLOCK * rest


@kernel
def factorize(
    fronts: Fronts,
    start: int,
    end: int,
    blocks: Floats,
    factor: Floats,
    updates: Floats,
    pivots: Floats,
    panel: Floats,
    inverses: Floats,
) -> None:
    """`panel` and `inverses` are room to work in."""
    for f in range(start, end):
        own, rest = _sizes(fronts, f)
        width = own + rest
        stride = own + rest + PAD
        rows = factor[fronts.factor_start[f] :]
        update = updates[fronts.update_start[f] :]
        diagonal = pivots[BLOCK * fronts.first[f] :]
        clear(rows[: own * stride])
        for row in range(rest):
            clear(update[row * (rest + PAD) + row - row % BLOCK : (row + 1) * (rest + PAD)])
        _gather(fronts, f, blocks, rows, update, updates)
        for row in range(0, width, BLOCK):
            depth = min(row, own)
            for k in range(depth):
                set_scaled(panel, BLOCK * k, 0, rows, k * stride + row, 0, inverses[k])
            sums = rows
            step = stride
            at = row * stride
            if row >= own:
                sums = update
                step = rest + PAD
                at = (row - own) * (rest + PAD) - own
            for column in range(row, width, TILE_COLUMNS):
                add_product(sums, at + column, step, panel, 0, BLOCK, rows, column, stride, depth)
            if row < own:
                _eliminate_node(rows[row * stride + row :], stride, width - row, diagonal[row:])
                for k in range(row, row + BLOCK):
                    inverses[k] = -1 / diagonal[k]


@kernel
def _gather(
    fronts: Fronts, f: int, blocks: Floats, rows: Floats, update: Floats, updates: Floats
) -> None:
    """Add the matrix's own blocks and the children's updates into a front."""
    own, rest = _sizes(fronts, f)
    stride = own + rest + PAD
    for node in range(fronts.first[f], fronts.first[f + 1]):
        row = BLOCK * (node - fronts.first[f]) * stride
        for block in range(fronts.row_start[node], fronts.row_start[node + 1]):
            at = row + BLOCK * fronts.in_front[block]
            add_block(rows, at, stride, blocks, BLOCK * BLOCK * block, BLOCK)
    for side in range(2):
        child = fronts.children[f, side]
        if child < 0:
            continue
        places = fronts.in_parent[fronts.border_start[child] : fronts.border_start[child + 1]]
        given = BLOCK * len(places) + PAD
        for i in range(len(places)):
            row = BLOCK * places[i]
            source = fronts.update_start[child] + BLOCK * i * given
            sums = rows
            step = stride
            at = row * stride
            if row >= own:
                sums = update
                step = rest + PAD
                at = (row - own) * (rest + PAD) - own
            for j in range(i, len(places)):
                add_block(sums, at + BLOCK * places[j], step, updates, source + BLOCK * j, given)


@kernel
def _eliminate_node(rows: Floats, stride: int, width: int, diagonal: Floats) -> None:
    """Finish one node's six rows, which start at their diagonal block."""
    for i in range(BLOCK):
        diagonal[i] = rows[i * stride + i]
        for j in range(i + 1, BLOCK):
            share = rows[i * stride + j] / diagonal[i]
            rows[j * stride + i] = share  # below the diagonal, where nothing else is kept
            for column in range(j, BLOCK):
                rows[j * stride + column] -= share * rows[i * stride + column]
    for column in range(BLOCK, width, TILE_COLUMNS):
        eliminate_tile(rows, column, stride, rows, 0, stride)


@kernel
def forward(
    fronts: Fronts, start: int, end: int, factor: Floats, x: Floats, beyond: Floats, work: Floats
) -> None:
    """x ← L⁻¹·x for each row of x. What falls on later runs' nodes is added to `beyond`."""
    for f in range(start, end):
        own, rest = _sizes(fronts, f)
        width = own + rest
        rows = factor[fronts.factor_start[f] :]
        border = fronts.border[fronts.border_start[f] : fronts.border_start[f + 1]]
        for case in range(len(x)):
            values = x[case, BLOCK * fronts.first[f] :]
            clear(work[:width])
            for i in range(own):
                row = rows[i * (width + PAD) + i :]
                later = work[i:width]
                values[i] += later[0]
                share = values[i] / row[0]
                for j in range(len(later)):
                    later[j] -= share * row[j]
            for i in range(len(border)):
                target = x[case] if border[i] < fronts.first[end] else beyond[case]
                for j in range(BLOCK):
                    target[BLOCK * border[i] + j] += work[own + BLOCK * i + j]


@kernel
def backward(fronts: Fronts, start: int, end: int, factor: Floats, x: Floats, work: Floats) -> None:
    """x ← L⁻ᵀ·x for each row of x."""
    for f in range(end - 1, start - 1, -1):
        own, rest = _sizes(fronts, f)
        width = own + rest
        rows = factor[fronts.factor_start[f] :]
        border: Integers = fronts.border[fronts.border_start[f] : fronts.border_start[f + 1]]
        for case in range(len(x)):
            values = x[case, BLOCK * fronts.first[f] :]
            for i in range(len(border)):
                for j in range(BLOCK):
                    work[own + BLOCK * i + j] = x[case, BLOCK * border[i] + j]
            for i in range(own - 1, -1, -1):
                row = rows[i * (width + PAD) + i + 1 :]
                later = work[i + 1 : width]
                total = 0.0
                for j in range(len(later)):
                    total += row[j] * later[j]
                values[i] -= total / rows[i * (width + PAD) + i]
                work[i] = values[i]
