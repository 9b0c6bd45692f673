"""What a release promised: its files still open, and its names and JSON keys are still there."""

from pathlib import Path

import bracing

MODEL = Path(__file__).parent / "released" / "format-1.toml"
KEYS = {
    "document": "format units title adequate differences results skipped",
    "result": "method combination load_ratio adequate governs warnings load_ratios bracing "
    "not_checked elements mesh_change braces checks critical_section modes stations imperfections "
    "curves",
    "braces": "name type at force strength strong_enough required_stiffness stiffness "
    "combined_ratio full clause terms note share appendix_6_force force_at_full_load imperfection",
    "checks": "name clause at demand capacity unit ok note",
    "modes": "load_ratio description at",
    "stations": "x axial shear moment unity stiffness_reduction",
}


def test_a_format_1_file_opens_whole_and_gives_the_format_1_keys():
    model = bracing.load(MODEL)
    assert [len(part) for part in (model.member[0].segment, model.brace, model.load)] == [2, 6, 6]
    assert bracing.Model(**model.model_dump(by_alias=True, exclude_unset=True)) == model
    document = bracing.check(model, methods=["inba"]).to_dict()
    result = document["results"][0]
    tables = {"document": document, "result": result, "stations": result["stations"]}
    for name, keys in KEYS.items():
        assert set(keys.split()) <= set(tables.get(name) or result[name][0])


def test_the_public_names_remain():
    promised = {
        "load",
        "check",
        "compare",
        "size",
        "Sizing",
        "example",
        "Model",
        "Chevron",
        "Frame",
        "Result",
        "Results",
        "InputError",
        "AnalysisError",
    }
    assert promised <= set(bracing.__all__) <= set(dir(bracing))
