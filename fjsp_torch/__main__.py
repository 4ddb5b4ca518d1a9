"""`python -m fjsp_torch KEY=VALUE ...`"""

from fjsp_torch._cli.main import run_and_exit

if __name__ == "__main__":
    run_and_exit()
