"""What an experiment is: its scenarios, its plan, its checks and its fingerprints."""
