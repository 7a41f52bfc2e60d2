"""What the benchmark commands share: corpora, processes and tables."""
