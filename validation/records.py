"""`python -m validation.records`: the synthetic ground motion of the rocking-quake example.

It is seeded noise, filtered as by firm soil (Kanai and Tajimi) with its slow drift taken out
(Clough and Penzien), under a rising, level and decaying envelope. It is no real earthquake.
"""

import textwrap

import numpy as np

from fem.arrays import Floats

STEP = 0.02
_SOIL = (15.0, 0.6)  # rad/s, and the share of critical damping
_DRIFT = (1.5, 0.6)


def synthetic(seed: int = 1, seconds: float = 15.0, peak: float = 0.4) -> Floats:
    """In g, to three decimals."""
    time = np.arange(round(seconds / STEP) + 1) * STEP
    # The old generator, whose stream NumPy promises to keep.
    noise = np.random.RandomState(seed).standard_normal(len(time))
    s = 2j * np.pi * np.fft.rfftfreq(len(time), STEP)
    soil, drift = (s**2 + 2 * share * rate * s + rate**2 for rate, share in (_SOIL, _DRIFT))
    shaped = np.fft.irfft(np.fft.rfft(noise) * (soil - s**2) / soil * s**2 / drift, len(time))
    rising = np.minimum(time / (0.15 * seconds), 1.0) ** 2
    ground = shaped * rising * np.exp(-6 * np.maximum(time / seconds - 0.5, 0.0))
    return np.round(peak * ground / abs(ground).max(), 3) + 0.0


if __name__ == "__main__":
    values = " ".join(f"{value:g}," for value in synthetic())
    print(textwrap.fill(values, 100, initial_indent="  ", subsequent_indent="  "))
