"""Programs from Csmith (Yang, Chen, Eide and Regehr), with a probe on some of their global variables."""

import re
import subprocess
import tempfile

FLAGS = ["-I/usr/include/csmith"]
OPTIONS = ["--concise", "--nomain", "--no-checksum", "--max-funcs", "3", "--max-block-depth", "3",
           "--max-expr-complexity", "4", "--max-array-dim", "2", "--max-array-len-per-dim", "5", "--no-packed-struct"]
SCALAR = re.compile(r"^static u?int\d+_t (g_\d+) =", re.MULTILINE)


def generate(seed: int) -> str:
    # Without its wrappers for arithmetic, a program may overflow or divide by zero.
    arithmetic = "--safe-math" if seed % 2 else "--no-safe-math"
    with tempfile.TemporaryDirectory() as folder:  # Csmith leaves a file where it runs.
        text = subprocess.run(["csmith", "--seed", str(seed), arithmetic, *OPTIONS], cwd=folder, check=True,
                              capture_output=True, text=True).stdout
    probes = "".join(f"  PROBE((long){name});\n" for name in SCALAR.findall(text)[:12])
    return f"{text}int main(void) {{\n  func_1();\n{probes}  return 0;\n}}\n"
