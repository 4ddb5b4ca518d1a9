"""Reads the benchmarks' Markdown back."""


def table(report):
    """The rows, header included, each as a list of cells."""
    lines = [line for line in report.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line[1:-1].split("|")] for line in lines[:1] + lines[2:]]
