"""`python -m fjsp_torch KEY=VALUE ...`"""

import gc
import sys

from fjsp_torch._cli.main import main

if __name__ == "__main__":
    status = main(sys.argv[1:])
    gc.freeze()  # or leaving spends half a second on collecting torch's objects
    sys.exit(status)
