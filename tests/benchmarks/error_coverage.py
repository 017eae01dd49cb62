"""Print how often the 95% intervals cover, for each error model, with eight subjects.

Takes the number of samples, and the method. Exits with 1 if a share is outside 92% to 98%.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "helpers"))
import subjects

if __name__ == "__main__":
    count, method = int((sys.argv[1:] or [1000])[0]), (sys.argv[2:] or ["profile"])[0]
    print(f"{'':30}{'alpha':>7}{'beta':>7}{'rho':>7}{'ok':>7}   per cent of {count} samples")
    shares = []
    for kind in sys.argv[3:] or subjects.OPTIONS:
        shares.append(100 * subjects.hits(kind, count, method).mean(axis=0))
        print(f"{kind:30}" + "".join(f"{share:7.1f}" for share in shares[-1]), flush=True)
    sys.exit(not all(92 <= share <= 98 for row in shares for share in row[:3]))
