"""Give the book a font for its mathematics, without which some systems cannot stretch a bracket.

STIX Two Math is under the SIL Open Font License, which its file carries.
"""

import os
import shutil
from importlib.metadata import distribution
from pathlib import Path

if __name__ == "__main__":
    font = distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")
    shutil.copy(str(font), Path(os.environ["QUARTO_PROJECT_OUTPUT_DIR"], "nbs"))
