"""The largest shop accepted. docs/formats.md states these figures."""

from fjsp_torch._problem.errors import InputError

MAX_OPERATIONS = 1_000_000
MAX_MACHINES = 100_000
MAX_OPTIONS = 20_000_000
MAX_ARCS = 5_000_000
MAX_BREAKS = 5_000_000
MAX_CHANGEOVERS = 5_000_000
MAX_OPERATORS = 10_000
MAX_CREW_MEMBERS = 20_000_000  # operators, over all distinct crews
MAX_TOOLS = 100_000
MAX_TOOL_USES = 5_000_000
MAX_SIZE = 1_000_000_000  # a capacity or a size, without its decimal point
MAX_DECIMALS = 9
MAX_FILE_BYTES = 256 << 20
MAX_UNZIPPED_BYTES = 512 << 20
MAX_CELLS = 50_000_000

# The kernels add a head to a tail in 32 bits, and either can be as long as all the work together.
MAX_TOTAL_TICKS = 1_000_000_000
# The weights together, times the longest that a job can be late. The kernels sum in 64 bits.
MAX_COST = 10**17


def require_at_most(count: int, limit: int, what: str) -> None:
    """Refuse `count` of `what` when that is over the limit."""
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}")
