"""`.ci/wheel` in a shallow clone. pip is a stub: the real one would call git without end there."""

import re
import shutil

from helpers import ROOT, execute

# As ./run it makes a "venv" of copies of itself. As pip it reports on the repository it is given.
STUB = r"""#!/usr/bin/env bash
last=${*: -1}
case "$*" in
*"-m venv"*) mkdir -p "$last/bin" && cp "$0" "$last/bin/python" && cp "$0" "$last/bin/monitored-dyson" ;;
*git+file://*) cd "${last#git+file://}" && echo "shallow: $(git rev-parse --is-shallow-repository)" $(git ls-files) ;;
esac
"""  # noqa: E501


def test_pip_is_never_given_a_shallow_repository(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT / ".ci", source / ".ci")
    (source / "run").write_text(STUB)
    (source / "run").chmod(0o755)
    commit = "-c user.name=test -c user.email= -c commit.gpgsign=false commit --allow-empty -m one"
    for words in ("init", "add --all", commit, commit):
        execute(["git", *words.split()], source)
    execute(["git", "clone", "--depth=1", source.as_uri(), "clone"], tmp_path)
    assert (tmp_path / "clone/.git/shallow").exists()
    output = execute(["bash", ".ci/wheel"], tmp_path / "clone")
    assert re.search(r"shallow: false \.ci/.* run", output)
