"""`python -m pipecalc.generate`."""

from pathlib import Path

from pipecalc.generate.files import generated_files

if __name__ == "__main__":
    if not Path("pipecalc/generate").is_dir():
        raise SystemExit("Run this in pipecalc's source folder.")
    for name, text in generated_files().items():
        Path(name).write_text(text, encoding="utf-8", newline="\n")
