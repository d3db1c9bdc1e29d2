"""Sphinx reads the repository's own Markdown where it lies, so that no page has a second copy."""

import re

from docutils import nodes
from sphinx import addnodes

import monitored_dyson as md
from monitored_dyson import __version__

project, release, copyright = "monitored-dyson", __version__, "the monitored-dyson developers"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/*.ipynb"]
include_patterns += ["results/tables/*.md", "benchmarks/results.md"]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the tutorial stores its outputs, and CI runs it
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "alphabetical"
napoleon_use_ivar = True
napoleon_attr_annotations = False  # which would spell out NumPy's type of each array
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme, html_title = "furo", project
html_show_copyright = html_copy_source = False
html_static_path, html_css_files = ["site.css"], ["site.css"]
mathjax3_config = {"options": {"enableMenu": False}}

RESULTS = [f"results/tables/{name}" for name in ("errata", "equations", "claims", "checks")]


# In the prose these words are also columns or keys, so they become links only after a prefix.
AMBIGUOUS = {"entropy", "purity", "mean", "figure"}


def adapt_page(app, name, source):
    """Turn a page as GitHub reads it into one for Sphinx."""
    text = re.sub(r"\$`(.+?)`\$", r"$\1$", source[0])  # only GitHub needs backticks in a formula
    text = re.sub(r"```reference\n(.*?)```", docstrings, text, flags=re.S)
    if name == root_doc:
        text += menu(re.findall(r"^\| \[.*?\]\((docs/[\w-]+)\.", text, re.M), "Manual")
        text += menu([*RESULTS, "benchmarks/results"], "Results")
    if name == "docs/reference":
        text += menu(re.findall(r"^- \[.*?\]\(([\w-]+)\.md", text, re.M))
    source[0] = text


def menu(pages, caption=None):
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["", "```{toctree}", *options, *pages, "```", ""])


def docstrings(block):
    """A block of the kind `reference` lists public names, and stands for their docstrings."""
    lines = ["```{eval-rst}"]
    for name in block[1].split():
        if name[0].isupper():
            lines += [f".. autoclass:: monitored_dyson.{name}()", "   :members:"]
        else:
            lines += [f".. autofunction:: monitored_dyson.{name}"]
    return "\n".join([*lines, "```"])


def public_name(code, page):
    """The name in the reference that code such as `md.theory.entropy(n, t)` means, or None."""
    name = code.removeprefix("help(").split("(")[0].removesuffix(")")
    if name.startswith("run."):
        return name.replace("run.", "Ensemble.", 1)
    if name.startswith(("md.", "theory.", "Ensemble.")):
        return name.removeprefix("md.")
    if name in AMBIGUOUS and page != "results/tables/equations":
        return None
    if name in md.theory.__all__:
        return f"theory.{name}"
    return name if name in md.__all__ else None


def link_names(app, tree):
    """Link each public name in the prose to the reference. An unknown name stays as it is."""
    for code in list(tree.findall(nodes.literal)):
        name = public_name(code.astext(), app.env.docname)
        if name and not isinstance(code.parent, nodes.reference | addnodes.pending_xref):
            target = f"monitored_dyson.{name}"
            link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=target)
            code.replace_self(link)
            link.append(code)


def adapt_docstring(app, what, name, thing, options, lines):
    """A bar in a docstring is an absolute value, and not reStructuredText's substitution."""
    lines[:] = [line if ">>>" in line else line.replace("|", r"\|") for line in lines]


def setup(app):
    app.connect("source-read", adapt_page)
    app.connect("doctree-read", link_names)
    app.connect("autodoc-process-docstring", adapt_docstring)
