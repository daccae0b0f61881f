"""
What the manual takes from the code: its table of columns, and the API reference.

`python docs/hooks.py` rewrites columns.md, which is kept in the repository to be read there too.
"""

import re
from pathlib import Path

import fishtargets
from fishtargets.base.cells import allowed
from fishtargets.base.columns import ASSESSMENT_ONLY, QUANTITIES

DOCS = Path(__file__).parent


def columns_page():
    lines = [
        "# Columns",
        "",
        "Every column of a [sheet of stocks](sheets.md) but `stock`, `fishery` and `model`.",
        "This page is made from the code, by `make docs`.",
    ]
    general = [each for each in QUANTITIES.values() if each.name not in ASSESSMENT_ONLY]
    for title, quantities in (
        ("For any method", general),
        ("For advice from stock status", ASSESSMENT_ONLY.values()),
    ):
        lines += [
            "",
            f"## {title}",
            "",
            "| Column | Holds | Takes | Also headed |",
            "|---" * 4 + "|",
        ]
        for each in quantities:
            others = ", ".join(f"`{name}`" for name in (*each.aliases, *each.short_names))
            takes = "yes or no" if each.yes_or_no else allowed(each)
            lines.append(f"| `{each.name}` | {each.help} | {takes} | {others} |")
    return "\n".join(lines) + "\n"


def on_files(files, config):
    """The README is the front page, and the reference lists every public name."""
    from mkdocs.structure.files import File

    readme = (DOCS.parent / "README.md").read_text("utf-8")
    front = re.sub(r"\[([^]]*)\]\(LICENSE\)", r"\1", readme).replace("](docs/", "](")
    names = sorted(set(fishtargets.__all__) - {"__version__"}, key=lambda n: (n[0].isupper(), n))
    homes = [f"::: {getattr(fishtargets, name).__module__}.{name}" for name in names]
    reference = "\n\n".join(["# API reference", "Import each from `fishtargets`.", *homes])
    for name, content in (("index.md", front), ("reference.md", reference)):
        files.append(File.generated(config, name, content=content))
    return files


def on_page_markdown(markdown, **_):
    """A fence may name the file that it shows, which MkDocs takes only as a line before it."""
    return re.sub(r"^```(\w+) (\S+)$", r"`\2`:\n\n```\1", markdown, flags=re.MULTILINE)


if __name__ == "__main__":
    (DOCS / "columns.md").write_text(columns_page(), "utf-8")
