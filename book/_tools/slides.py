"""A slide deck for each chapter, cut from its built page."""

import copy
import html
import shutil
from collections.abc import Iterator
from pathlib import Path

from bs4 import BeautifulSoup, Tag

COURSE = Path(__file__).parents[1] / "_course"
SLIDE = '<section class="slide">{}<div class="content">{}</div></section>\n'
PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="slides.css"><script defer src="slides.js"></script>
<script defer src="{mathjax}"></script></head>
<body><main>{slides}</main></body></html>
"""


def _text(heading: Tag) -> str:
    return heading.get_text().rstrip("#")


def _slides_of(section: Tag) -> Iterator[list[Tag]]:
    """Results, pictures and questions, but neither code nor solutions."""
    lead: list[Tag] = []
    for part in section.find_all(True, recursive=False):
        kinds = set(part.get("class", ()))
        if "math" in kinds:
            yield [*lead, part]
        elif "tip" in kinds:
            yield [part.select_one(".admonition-title")]
        elif "cell" in kinds:
            shown = part.select(".cell_output figure") or part.select(".cell_output")
            if shown and not kinds & {"tag_hide-cell", "tag_ledger"}:
                yield [*lead, *shown] if shown[0].name != "figure" else shown
        elif (
            kinds & {"proof", "exercise", "pst-scrollable-table-container"}
            or part.name == "ul"
        ):
            yield [part]
        elif part.name == "section":
            yield from _slides_of(part)
        lead = [part] if part.name == "p" else []


def deck(page: Path, destination: Path) -> str:
    """The deck's HTML. The images that it uses are copied to `destination`."""
    soup = BeautifulSoup(page.read_text("utf-8"), "html.parser")
    chapter = soup.select_one("article > section")
    title = html.escape(_text(chapter.h1))
    opening = next(
        p
        for p in chapter.find_all("p", recursive=False)
        if not p.select(".expbook-launch")
    )
    slides = [(f"<h1>{title}</h1>", [opening])]
    for section in chapter.find_all("section", recursive=False):
        heading = f"<h2>{html.escape(_text(section.h2))}</h2>"
        slides += [(heading, parts) for parts in _slides_of(section)]
    body = ""
    for heading, parts in slides:
        content = "".join(str(_standalone(part, page, destination)) for part in parts)
        body += SLIDE.format(heading, content)
    script = soup.select_one('script[src*="mathjax"]')["src"].partition("?")[0]
    return PAGE.format(
        title=title, mathjax=script.removeprefix("../_static/"), slides=body
    )


def _standalone(part: Tag, page: Path, destination: Path) -> Tag:
    part = copy.copy(part)
    for link in part.select("a.headerlink"):
        link.decompose()
    for link in part.select("a"):
        link.unwrap()
    for image in part.select('img[src^="../_images/"]'):
        shutil.copy(page.parent / image["src"], destination / "images")
        image["src"] = "images/" + Path(image["src"]).name
    return part


def write_slides(site: Path, folder: Path) -> None:
    (folder / "images").mkdir(parents=True)
    shutil.copytree(site / "_static/mathjax", folder / "mathjax")
    for name in ("slides.css", "slides.js"):
        shutil.copy(COURSE / name, folder)
    for page in (site / "book").glob("[0-9]*.html"):
        (folder / page.name).write_text(deck(page, folder), "utf-8")
