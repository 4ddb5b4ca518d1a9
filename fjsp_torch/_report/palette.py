"""The colours that all pictures share."""

INK = "#1c2430"
MUTED = "#667085"
GRID = "#e4e7ec"
LATE = "#a4161a"  # dark enough to stand out in grey
BREAK = "#e3e6eb"
CHANGEOVER = "#475467"
NOW = "#1f66b3"
LINES = ("#1f66b3", "#d1495b", "#2a9d6f", "#e08a00", "#7b52ab", "#00a0b5", "#8a5a44", "#c2459b")

# Taken by jobs in turn. All are light enough to carry a name in INK. None is grey, as breaks are.
JOBS = (
    *("#7fb3e6", "#ffb066", "#86cf86", "#f28b8b", "#bda3e3"),
    *("#f2dc6b", "#6fd3cf", "#f5a9d6", "#c9a68a", "#5fbfa0"),
    *("#c9e2ff", "#ffddb8", "#c6e86b", "#ffd0cc", "#e3d4f7"),
    *("#c4b847", "#bdf0dc", "#d987c4", "#e0915c", "#8f9be8"),
)
