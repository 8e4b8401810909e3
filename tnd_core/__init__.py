"""Transit network design. __init__.pyi lists the public names, and docs/library.md describes them."""

import lazy_loader

# A name's module is imported at its first use, so that `tnd --help` need not load the whole library.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
