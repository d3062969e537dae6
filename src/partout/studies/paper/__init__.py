"""Reproducing the paper: its experiments as a batch, and its figure and tables beside ours."""
