"""The command line: options in, a run folder out.

Hydra, torch and matplotlib are imported where they are used, so that `--help`, `check` and the
message for a mistyped key do not wait for what they do not need.
"""
