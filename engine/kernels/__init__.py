"""The compiled loops that change that state: draws, transitions, transmission and turns."""
