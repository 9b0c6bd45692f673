"""Ground motions, as people have them."""

import pytest

import bracing
from bracing import examples

VALUES = (0.0, 0.012, -0.25, 0.031, -0.004, 0.1, 0.0)
TIMES = [round(0.02 * n, 2) for n in range(len(VALUES))]
HEADING = "PEER NGA STRONG MOTION DATABASE RECORD\nA quake, 5/19/1940, Array #9, 180\n"
HEADING += "ACCELERATION TIME SERIES IN UNITS OF G\n"
BLOCK = "  .0000E+00  .1200E-01 -.2500E+00  .3100E-01 -.4000E-02\n  .1000E+00  .0000E+00\n"


def columns(separator, title=""):
    return title + "".join(f"{t}{separator}{a}\n" for t, a in zip(TIMES, VALUES, strict=True))


def loaded(folder, text, encoding="utf-8", **keys):
    (folder / "record.txt").write_bytes(text.encode(encoding))
    model = examples.source("rocking-quake").partition("[ground_motion]")[0]
    (folder / "model.toml").write_text(f'{model}[ground_motion]\nfile = "record.txt"\n', "utf-8")
    overrides = {f"ground_motion.{key}": value for key, value in keys.items()}
    return bracing.load(folder / "model.toml", overrides).ground_motion.record


FORMS = {
    "new AT2": f"{HEADING}NPTS=    7, DT=   .0200 SEC\n{BLOCK}",
    "old AT2": f"{HEADING}    7    0.0200    NPTS, DT\n{BLOCK}",
    "run together": f"{HEADING}NPTS=7, DT=.02 SEC\n{BLOCK.replace(' -', '-').replace('E', 'D')}",
    "CSV": columns(",", "El Centro, 1940\n\ntime (s),acceleration (g)\n"),
    "tabs": columns("\t", "1940\n") + "END\n",
    "spaces": columns("   ", "# time acceleration\n"),
    "decimal commas": columns(";", "Zeit;Beschleunigung\n").replace(".", ","),
    "quoted": "".join(f'"{t}","{a}",\n' for t, a in zip(TIMES, VALUES, strict=True)),
    "swapped": "".join(f"{a},{t}\n" for t, a in zip(TIMES, VALUES, strict=True)),
    "count and step": f"7 0.02\n{BLOCK}",
    "pairs in a row": columns(" ").replace("\n", "  ", 2),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_record(form, encoding, tmp_path):
    assert loaded(tmp_path, FORMS[form].replace("\n", "\r\n"), encoding) == (0.02, VALUES)


def test_accelerations_alone_need_a_step(tmp_path):
    assert loaded(tmp_path, BLOCK, step=0.02) == (0.02, VALUES)
    with pytest.raises(bracing.InputError, match="give step"):
        loaded(tmp_path, BLOCK)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (columns(",").replace("0.06,", "0.07,"), "uneven: 0.03 s after 0.04 s|uneven: 0.01 s"),
        (columns(",").replace("-0.25", "-245"), "the peak is 245 g"),
        (columns(",", "time (s), acc (m/s^2)\n"), "heading says m/s"),
        (columns(",").replace("0.1,", "0.1x,"), "line 6 is not numbers"),
        (columns(",").replace("0.0,0.0", "0.0,n/a", 1), "line 1 is not two numbers"),
        (columns(",").replace("0.031", ""), "line 4 is not two numbers"),
        ("".join(f"{n} {a}\n" for n, a in enumerate(VALUES)), "counts the rows"),
        (columns(",0.1,"), "more than two columns"),
        (FORMS["new AT2"].replace("=    7", "= 9"), "NPTS = 9 and it has 7"),
        (FORMS["new AT2"].replace("=    7", "= 300000"), "at most 200,000"),
        (FORMS["new AT2"].replace("ACCELERATION", "VELOCITY"), "of velocity"),
        ("no numbers", "no lines of numbers"),
    ],
)
def test_a_bad_record_is_refused_with_its_cause(text, message, tmp_path):
    with pytest.raises(bracing.InputError, match=rf"ground_motion\.file = .*({message})"):
        loaded(tmp_path, text)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("damping", 5, "5% is 0.05"),
        ("scale", 386, "the peak is 154.4 g"),
        ("step", 20, "give 1e-05 to 1 s"),
        ("node", "nowhere", ""),
        ("file", "nowhere.at2", "not both"),
    ],
)
def test_a_bad_key_is_refused(key, value, message):
    with pytest.raises(bracing.InputError, match=rf"ground_motion\.{key} = .*{message}"):
        bracing.example("rocking-quake", {f"ground_motion.{key}": value})
