"""Static figures of runs, experiments, fits and reproductions."""
