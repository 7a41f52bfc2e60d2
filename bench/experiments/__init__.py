"""The experiments of the evaluation. Each takes the `Study` and gives its part of the report, in Markdown."""
