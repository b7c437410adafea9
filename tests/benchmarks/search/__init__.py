"""How good the search is, against yardsticks and peers. Run `python -m tests.benchmarks.search`."""
