"""The frame's methods by name. This loads none of them."""

SUMMARIES = {
    "dm": "the direct analysis method, Chapter C",
    "elm": "the effective length method, Appendix 7.2",
    "fom": "the first-order analysis method, Appendix 7.3",
    "iam": "the indirect analysis method of Sabelli (2020), which is no part of AISC 360",
    "elastic": "elastic buckling at nominal stiffness; no design check",
    "ilba": "inelastic buckling on first-order forces",
    "inba": "inelastic buckling on second-order forces",
    "appendix-1.2": "second-order elastic analysis of the imperfect frame",
    "appendix-1.3-beam": "inelastic analysis of the imperfect frame",
    "plastic": "historical: rigid-plastic collapse, and the 1968 AISI rules for braced frames",
    "cyclic": "second-order analysis under the loads and a history of sway; no design check",
}
