"""What the product does with the science."""

import sys

from services.moved import MovedModules

sys.meta_path.insert(0, MovedModules())
