"""Benchmarks. Each figure is a ratio measured within one run. See docs/performance.md."""
