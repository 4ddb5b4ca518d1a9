"""The benchmarks behind the figures in the docs. Run `python -m fjsp_torch.bench --help`."""
