"""The audit of a schedule whose past is fact."""

from decimal import Decimal

from fjsp_torch._formats.schedules.audit import Audit, audit_rows
from fjsp_torch._formats.schedules.claims import Claims
from fjsp_torch._formats.schedules.matching import UNKNOWN, positions
from fjsp_torch._problem.instance import Instance
from fjsp_torch._replan.begun import shop_at_now
from fjsp_torch._replan.old_plan import OldPlan


def audit_since(instance: Instance, claims: Claims, now: Decimal) -> Audit:
    """Only what starts at `now` or later is held to the rules."""
    old = OldPlan.of(instance, claims, now)
    jobs = positions(instance.job_names, (claims.names or claims.labels)["job"])
    operations = old.operation.tolist()
    jobs = [
        job if i == UNKNOWN else instance.job[i] for job, i in zip(jobs, operations, strict=True)
    ]
    return audit_rows(shop_at_now(old), claims, jobs, operations, old.machine.tolist())
