"""Sphinx reads the repository's own Markdown where it lies, so that no page has a second copy."""

import re

from monitored_dyson import __version__

project, release, copyright = "monitored-dyson", __version__, "the monitored-dyson developers"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/*.ipynb", "results/tables/*.md"]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the tutorial stores its outputs, and CI runs it
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "alphabetical"
napoleon_use_ivar = True
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme, html_title = "furo", project
html_show_copyright = html_copy_source = False
html_static_path, html_css_files = ["site.css"], ["site.css"]
mathjax3_config = {"options": {"enableMenu": False}}

RESULTS = [f"results/tables/{name}" for name in ("errata", "equations", "claims", "checks")]


def adapt_page(app, name, source):
    """The README's table of pages is also the menu. Only GitHub needs backticks in a formula."""
    source[0] = re.sub(r"\$`(.+?)`\$", r"$\1$", source[0])
    if name == root_doc:
        pages = re.findall(r"^\| \[.*?\]\((docs/[\w-]+)\.", source[0], re.M)
        for caption, entries in [("Manual", pages), ("Results", RESULTS)]:
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n"
            source[0] += "\n".join(entries) + "\n```\n"


def adapt_docstring(app, what, name, thing, options, lines):
    """A bar in a docstring is an absolute value, and not reStructuredText's substitution."""
    lines[:] = [line if ">>>" in line else line.replace("|", r"\|") for line in lines]


def setup(app):
    app.connect("source-read", adapt_page)
    app.connect("autodoc-process-docstring", adapt_docstring)
