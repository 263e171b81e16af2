"""Can a lamb reach a haven before diffusing lions eat it?

Formulas and simulations for the model of Gabel, Majumdar, Panduranga and Redner,
J. Stat. Mech. (2012) P05011. The haven is at 0, the lamb starts at x, N lions start at L,
and z = x / L.
"""

import lazy_loader

# The public names are listed in __init__.pyi and load on first use, so the import is quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
