"""The JSON form, which is also how Python lists and dicts describe a shop."""

from fjsp_torch._formats.nested.export import to_nested
from fjsp_torch._formats.nested.shop import is_rows, read_nested

__all__ = ["is_rows", "read_nested", "to_nested"]
