"""Runs Quadrat beside its peers. `python3 -m benchmarks --help` lists the jobs."""
