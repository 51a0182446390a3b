"""What a user takes away from the page: a script, a CSV, a replay, many seeds."""
