"""Peers whose inner loops numba compiles. They give no certificates, and each call prepares its own data.

`few_dimensions` and `many_dimensions` hold the calls, which take C-ordered f64 arrays. Numba's cache notices
a change only in a function's own file, so delete `__pycache__` after editing a function that others call.
"""
