"""The parts of `python_calls.py`: its races, the peers that SciPy gives, the clock and the checks."""
