"""Fills numba's cache, since compiling takes longer than the harness waits for a peer to be ready."""

from compiled import few_dimensions, many_dimensions

if __name__ == "__main__":
    many_dimensions.warm_up()
    for m in few_dimensions.DIMENSIONS:
        few_dimensions.warm_up(m)
