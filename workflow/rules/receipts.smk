# How our rules use the receipts: to rerun a stale job, and to refuse a report of stale files.

import atexit

from monitored_dyson.pipeline.freshness.audit import STAMP, Audit
from monitored_dyson.pipeline.freshness.code import planned_code
from monitored_dyson.pipeline.freshness.verdicts import is_verdict, remove_verdicts_on

WILDCARD = re.compile(r"\{(\w+)(?:,(?:[^{}]|\{[^{}]*\})*)?\}")  # such as {name} or {name,\d{2}}
AUDIT, AUDITED_RULES = Audit(), []
atexit.register(AUDIT.drop_orphaned_receipts)


def recipe(script, *files, **arguments):
    """All that decides a job's result, apart from its inputs.

    That is its arguments, and hashes of its script, of other files that the script loads, and of
    all that they import. The script gets the arguments from `recorded`.
    """
    code = planned_code(ROOT / f"workflow/scripts/{script}.py", *files)
    return {"arguments": arguments, "code": code}


def audit(rule, recipe_of):
    """An input that is new whenever a job's receipts do not hold. See freshness/audit.py."""
    AUDITED_RULES.append(rule)

    def stamp(wildcards):
        if config_came_late():
            raise WorkflowError("A `configfile:` that sets our keys must stand above our rules.")
        after_reading()
        patterns = getattr(rules, rule).output
        outputs = [WILDCARD.sub(lambda found: wildcards[found[1]], str(path)) for path in patterns]
        job = AUDIT.examine(outputs, recipe_of(wildcards))
        if not job.is_stale:
            return ancient(local(STAMP))
        if line := AUDIT.news(job):
            logger.info(line)
        return local(STAMP)

    return stamp


def in_report(category):
    """A category that refuses a report of stale files. Snakemake evaluates it only for a report."""

    def checked(wildcards):
        for job in AUDIT.jobs.values():
            # A failed check leaves no verdict, and the report should still show it.
            if job.fault and not is_verdict(job.outputs[0]):
                raise WorkflowError(
                    f"No report was written, because {job.outputs[0]} is out of date ({job.fault}). "
                    "Build first, with the same config and flags, and with --keep-going if a "
                    "check fails."
                )
        return category(wildcards) if callable(category) else category

    return checked
