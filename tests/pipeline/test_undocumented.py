"""If one of these fails after an upgrade of Snakemake, mend pipeline/undocumented.py."""

import sys

from helpers import ROOT, execute

PRELUDE = f"""
import sys
sys.path.insert(0, {str(ROOT / "src")!r})
from monitored_dyson.pipeline.undocumented import *
"""
MAIN = """
module inner:
    snakefile: "inner.smk"
use rule * from inner
configfile: "b.yaml"
named, given, entries = config_sources(workflow)
print("config_sources:", [path.name for path in named + given], entries)
print("has_default_storage:", has_default_storage(workflow))
checkpoint one:
    output: temp("one.txt")
print("is_temporary:", is_temporary(rules.one))
print("plans_with_checkpoints:", plans_with_checkpoints(workflow))
print("snakefile:", Path(workflow.snakefile).name)
print("is_module outside:", is_module(globals()))
"""


def test_snakemake_still_has_what_we_read(tmp_path):
    (tmp_path / "Snakefile").write_text(PRELUDE + MAIN)
    (tmp_path / "inner.smk").write_text(
        PRELUDE + 'print("is_module inside:", is_module(globals()))'
    )
    (tmp_path / "a.yaml").write_text("key: 1")
    (tmp_path / "b.yaml").write_text("key: 2")
    flags = ["--list-rules", "--configfile", "a.yaml", "--config", "dt=1e-3"]
    lines = execute([sys.executable, "-m", "snakemake", *flags], tmp_path).splitlines()
    assert "config_sources: ['b.yaml', 'a.yaml'] ['dt=1e-3']" in lines
    assert "is_temporary: True" in lines
    assert "plans_with_checkpoints: True" in lines
    assert "snakefile: Snakefile" in lines
    assert "has_default_storage: False" in lines
    assert "is_module outside: False" in lines
    assert "is_module inside: True" in lines
