"""Colours that stay apart for colour-blind eyes, shared by the plots and the app.

They are those of Okabe & Ito (2008), but for the vaccine's and the NPIs'. Their green and pink
merge with the grey and the blue in dots of a few pixels, so ours differ in lightness and strength.
"""

COLOURS = {
    "susceptible": "#9aa5b1",
    "exposed": "#e69f00",
    "infectious": "#d55e00",
    "recovered": "#0072b2",
    "immunised": "#00381a",
    "dead": "#777777",
    "ever_infected": "#0072b2",
    "vaccinated": "#00381a",
    "protective": "#b024f5",
    "protection": "#b024f5",
}

COLOURS_ON_DARK = {
    "susceptible": "#66727f",  # which must stay the faintest
    **dict.fromkeys(("recovered", "ever_infected"), "#1b8ad0"),
    **dict.fromkeys(("immunised", "vaccinated"), "#87ffc3"),
    **dict.fromkeys(("protective", "protection"), "#a01cff"),
}

SEASON_COLOURS = {
    "incidence": COLOURS["ever_infected"],
    "uptake": COLOURS["vaccinated"],
    "susceptible_npi": COLOURS["protection"],
    "infectious_npi": COLOURS["infectious"],
}
"""For the columns of a summary of seasons."""

SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")
"""For lines that are scenarios, not states."""

GROUPS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#882255"),
    *("#6b5bd6", "#8c6d31", "#9aa5b1"),
)
"""For groups of people. The last is for the rest."""

SCALE = (
    *("#482475", "#443a83", "#3b528b", "#32648e", "#2a788e", "#238a8d", "#1e9c89", "#2ab07f"),
    *("#4ac16d", "#7ad151", "#addc30", "#e5e419"),
)
"""From low to high: steps of viridis (Smith & van der Walt 2015), without its two ends."""

LAYERS = ("#009e73", "#56b4e9", "#cc79a7", "#a39a6b", "#e69f00", "#6b5bd6")
"""For the contacts of each layer."""
