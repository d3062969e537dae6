"""Problems, results, workbooks and pages -> files."""
