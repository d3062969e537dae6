"""Questions asked of a plan or a front."""
