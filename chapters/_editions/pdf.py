"""Typeset the whole book as _build/book.pdf."""

import shutil
import subprocess
import sys

from run import COMMANDS, ROOT

INSTALL_TEX = """\
Install TeX and run this again.
  Debian or Ubuntu:  sudo apt install texlive-xetex texlive-latex-extra \\
                         texlive-fonts-recommended fonts-freefont-otf latexmk
  macOS or Windows:  install TeX Live from https://tug.org/texlive/
The website needs no TeX: python run.py book"""


def main() -> None:
    if missing := [program for program in ("xelatex", "latexmk") if not shutil.which(program)]:
        sys.exit(f"The PDF needs {' and '.join(missing)}, which I cannot find.\n{INSTALL_TEX}")
    build = [sys.executable, *COMMANDS["book"], "--builder", "latex", *sys.argv[1:]]
    if status := subprocess.call(build):
        sys.exit(status)

    folder = ROOT / "_build" / "latex"
    print("Typesetting. This takes a minute or two.", flush=True)
    # -g retries after a failure that installing a TeX package has since put right.
    typeset = [
        "latexmk",
        "-xelatex",
        "-g",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "book.tex",
    ]
    done = subprocess.run(typeset, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        errors = [line for line in done.stdout.splitlines() if line.startswith("!")]
        reason = "\n".join(errors) or done.stderr[-1000:]
        sys.exit(
            f"TeX stopped:\n{reason}\nThe full log is {folder / 'book.log'}.\n"
            f"If a package or font is missing: {INSTALL_TEX}"
        )
    log = (folder / "book.log").read_text(encoding="utf-8", errors="replace")
    for line in sorted({line for line in log.splitlines() if line.startswith("Missing character")}):
        print(line)
    print(f"The book is {shutil.copy(folder / 'book.pdf', ROOT / '_build' / 'book.pdf')}")


if __name__ == "__main__":
    main()
