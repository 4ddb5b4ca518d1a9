"""The commands that search nothing: `check`, `show` and `template`."""
