"""All that knows the insides of numba: the `kernel` decorator, its cache, structs, intrinsics."""
