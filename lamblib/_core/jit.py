"""How every numba kernel is compiled, cached and sent to other processes.

The cache and some options rest on numba's private names. They only save time, so if a later numba
lacks one, the kernels are compiled without it. An edit to this file renews every cached kernel.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

with suppress(ImportError, AttributeError, ValueError):
    from .compile_notice import listen

    listen()


def kernel(function: _Function) -> _Function:
    """Compile on first call, release the GIL, and cache on disk where that is possible.

    A kernel may use kernels and constants of its own folder only: an edit there renews its cache.
    """
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    # Pickle by name. numba would send the code, and each worker would compile it without a cache.
    compiled.__reduce_ex__ = lambda protocol: function.__qualname__
    with suppress(Exception):  # no writable folder, no sources, or numba's insides have changed
        from .kernel_cache import attach_cache

        folder = Path(function.__code__.co_filename).parent
        attach_cache(compiled, sources=[Path(__file__), *sorted(folder.glob("*.py"))])
    return cast(_Function, compiled)


def inner(function: _Function, **options: bool) -> _Function:
    """For a loop that allocates nothing, and that only a kernel calls and caches.

    Leaving out Python's wrappers and the counting of references makes it much quicker to compile.
    """
    lean = _if_known(no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, **options)
    return cast(_Function, numba.njit(error_model="numpy", **lean)(function))


def inlined(function: _Function) -> _Function:
    """As `inner`, but the compiled code is copied into each caller. For the parts of a hot loop."""
    return inner(function, forceinline=True)


def _if_known(**options: bool) -> dict[str, bool]:
    """Those of the options that this numba has. It would refuse the others at the first call."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def merged(function: _Function) -> _Function:
    """For a part of a kernel that has a name of its own for the reader's sake.

    numba pastes it into its caller, so it costs no call, and is not compiled by itself.
    """
    return cast(_Function, numba.njit(error_model="numpy", inline="always")(function))
