"""Looking into a trial while it runs."""
