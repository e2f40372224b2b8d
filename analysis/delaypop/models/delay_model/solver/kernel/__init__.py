"""The stepping loop, which Numba compiles.

It allocates nothing and raises nothing, so its machine code runs without Numba. `layout` describes
its memory, and `integration` drives it.
"""

from delaypop.models.delay_model.solver.kernel.loop import compile_kernel
