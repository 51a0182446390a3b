"""Colours that stay apart for colour-blind eyes (Okabe & Ito 2008), shared by plots and app."""

COLOURS = {
    "susceptible": "#9aa5b1",
    "exposed": "#e69f00",
    "infectious": "#d55e00",
    "recovered": "#0072b2",
    "immunised": "#009e73",
    "dead": "#333333",
    "ever_infected": "#0072b2",
    "vaccinated": "#009e73",
    "protective": "#cc79a7",
    "protection": "#cc79a7",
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
